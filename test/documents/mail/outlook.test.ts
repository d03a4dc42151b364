import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { useReader } from '../reader.js';
import { msg, OUTLOOK_MESSAGE } from './samples.js';

const reader = useReader();
const textOf = async (file: string | Buffer, more = {}) => (await reader.read(file, more)).$text ?? '';

/** RTF in Outlook's container, in the form that is not compressed. */
function storedRtf(rtf: string) {
  const head = Buffer.alloc(16);
  head.writeUInt32LE(rtf.length + 12);
  head.writeUInt32LE(rtf.length, 4);
  head.write('MELA', 8);
  return Buffer.concat([head, Buffer.from(rtf)]);
}

describe('msg', () => {
  test('gives the headers, the body and the attachments', async () => {
    const file = reader.save(msg(OUTLOOK_MESSAGE));
    expect(await textOf(file)).toContain(
      'From: Clerk <clerk@mill.test>\nTo: Carter <carter@mill.test>\nBcc: Miller <miller@mill.test>\n' +
        'Date: 2021-03-04T09:30:00Z\nSubject: Collection\n\nThe flour is ready on Thursday.\n\n[Attachments]\n- dues.txt',
    );
    expect(await textOf(`${file}/dues.txt`)).toContain('417 crowns');
  });

  test('prefers the headers with which the message arrived', async () => {
    const arrived = 'Received: from gate.mill.test\r\nDate: Thu, 4 Mar 2021 15:00:00 +0530\r\n';
    expect(await textOf(msg({ ...OUTLOOK_MESSAGE, '007D001F': arrived }))).toMatch(
      /15:00:00 \+0530[^]*Received: from gate/,
    );
  });

  test.each([{ '3FFD0003': 1251 }, { '3FDE0003': 20866 }, { '3FF10003': 1049 }])(
    'finds the code page of text that is not Unicode in %o',
    async (clue) => {
      const ferry = Buffer.from('cfe0f0eeec', 'hex');
      expect(await textOf(msg({ ...clue, '0037001E': ferry, '1000001E': ferry }))).toContain('Subject: Паром\n\nПаром');
    },
  );

  test.each([
    ['HTML', { '10130102': Buffer.from('<p>Dues <b>417</b> €</p>') }],
    [
      'HTML in RTF',
      {
        '10090102': storedRtf(
          "{\\rtf1\\ansi\\ansicpg1252\\fromhtml1 Dues {\\*\\htmltag0 <b>}417{\\*\\htmltag0 </b>} \\'80}",
        ),
      },
    ],
    ['RTF', { '10090102': storedRtf("{\\rtf1\\ansi\\ansicpg1252 Dues {\\b 417} \\'80}") }],
  ])('reads a body that is only %s', async (_, body) => {
    expect(await textOf(msg(body))).toContain('Dues **417** €');
  });

  test('gives an attached message as a member', async () => {
    const attachment = { '3001001F': 'Collection', '37050003': 5, '__substg1.0_3701000D': OUTLOOK_MESSAGE };
    const file = reader.save(msg({ '0037001F': 'Fwd', '__attach_version1.0_#00000000': attachment }));
    expect(await textOf(file)).toContain('- Collection.msg');
    expect(await textOf(`${file}/Collection.msg/dues.txt`)).toContain('417 crowns');
  });

  test('gives the fields of a contact', async () => {
    const contact = { '001A001F': 'IPM.Contact', '3001001F': 'Carter', '3A1C001F': '555 0100' };
    expect(await textOf(msg(contact))).toContain('Outlook item: IPM.Contact\nName: Carter\nMobile phone: 555 0100');
  });
});

// No free program writes these formats, so the tests read the samples that come with pst-extractor.
describe('pst and ost', () => {
  const sample = (name: string) => reader.save(readFileSync(`node_modules/pst-extractor/example/testdata/${name}`));

  test('gives each message of a pst as a page and as a member', async () => {
    const file = sample('enron.pst');
    const text = await textOf(file, { page: 71 });
    expect(text).toMatch(/^\[Message 71 of 71\]\nMember: 71.eml\nFolder: .*lokay-m.*\nFrom: /);
    const message = await textOf(`${file}/71.eml`);
    expect(message).toMatch(/^From: [^]*\nSubject: \w/);
    expect(text).toContain(message.slice(0, 400));
  });

  test('reads every item of an ost, and its attachments', async () => {
    const file = sample('pstextractortest@outlook.com.ost');
    const { $text: text } = await reader.whole(file);
    expect(text).not.toContain('[Unreadable');
    expect(text).toMatch(/Outlook item: IPM.Appointment\nStarts: 20\d\d-/);
    const path = /^- (\d+\.eml\/invite\.ics)/m.exec(text)?.[1];
    expect(await textOf(`${file}/${path}`)).toContain('BEGIN:VCALENDAR');
  });
});
