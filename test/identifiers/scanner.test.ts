import { createHash } from 'node:crypto';
import { sha256 } from '@noble/hashes/sha2.js';
import { createBase58check } from '@scure/base';
import { describe, expect, it } from 'vitest';
import { KINDS } from '../../src/identifiers/identifier.js';
import { WINDOW_CHARS } from '../../src/identifiers/scanner.js';
import { Tally } from '../../src/identifiers/tally.js';
import { ETHEREUM, found, keyBlock, MONERO, ONION, OTHER_ONION, P2PKH, SEGWIT, sightingsIn } from './samples.js';

const FINGERPRINT = 'EF6E286DDA85EA2A4BA7DE684E2C6E8793298290';
const GROUPED = 'EF6E 286D DA85 EA2A 4BA7  DE68 4E2C 6E87 9329 8290';
const CHECKED = [
  ['onion', ONION],
  ['bitcoin', P2PKH],
  ['bitcoin', SEGWIT],
  ['monero', MONERO],
  ['ethereum', ETHEREUM],
];

describe('an address with a checksum', () => {
  it.for(CHECKED)('is invalid with a letter changed, lost, added or Cyrillic: %s %s', async ([kind, address]) => {
    for (const middle of ['e', '', `${address[10]}c`, 'с']) {
      const forged = address.slice(0, 10) + middle + address.slice(11);
      expect(await found(`Use ${forged}.`)).toEqual([`${kind} invalid ${forged}`]);
    }
  });

  it.for(CHECKED)(
    'is found in a URL, over a line break and around invisible characters: %s %s',
    async ([kind, address]) => {
      const [head, tail] = [address.slice(0, 20), address.slice(20)];
      for (const text of [
        `https://example.org/?to=%2F${address}&a`,
        `${head}\r\n ${tail}`,
        `地址${head}\u200b\u00ad${tail}。`,
      ])
        expect(await found(text)).toEqual([`${kind} valid ${address}`]);
    },
  );

  it('is found once wherever the end of a window falls in it', async () => {
    for (let shift = -45; shift < 5; shift += 7)
      expect(await found(`${','.repeat(WINDOW_CHARS + shift)}${SEGWIT}${','.repeat(2000)}`)).toHaveLength(1);
  });

  it('is no forgery if it is shortened, or belongs to another coin', async () => {
    const coin = (version: number) => createBase58check(sha256).encode(Uint8Array.of(version, ...Array(20).fill(9)));
    expect(await found(`${SEGWIT.slice(0, 35)}… …${ONION.slice(3)} BTC: ${coin(48)} BTC: ${coin(6)}`)).toEqual([]);
  });

  it('is not seen in hashes, tokens and base64', async () => {
    const digests = Array.from({ length: 3000 }, (_, n) => createHash('sha512').update(String(n)).digest());
    const lines = digests.flatMap((digest) => [
      ...[32, 40, 64].map((length) => digest.toString('hex').slice(0, length)),
      ...[`0x${digest.toString('hex', 0, 32)}`, digest.toString('base64'), digest.toString('base64url', 0, 32)],
      `/files/${digest.toString('base64url').replace(/[-_]/g, '').slice(0, 34)}/view`,
    ]);
    expect(await found(lines.join('\n'))).toEqual([]);
  });
});

describe('an onion address', () => {
  it('is found in capitals, under a subdomain, defanged and without its suffix', async () => {
    const id = ONION.slice(0, 56);
    expect(await found(`${ONION.toUpperCase()} www.${ONION} ${id}[.]onion ${id}`)).toEqual(
      Array(4).fill(`onion valid ${ONION}`),
    );
  });

  it('is retired if it has version 2, and none if it is a placeholder', async () => {
    expect(await found('expyuzz4wqqyqhjn.onion example.onion')).toEqual(['onion retired expyuzz4wqqyqhjn.onion']);
  });

  it('has a remark inside the name of a gateway, and as the target of a link that shows another', async () => {
    expect((await sightingsIn(`http://${ONION}.ly/`))[0].remark).toMatch(/longer host/);
    const remarkFor = async (label: string) =>
      (await sightingsIn({ where: 'link', text: `http://${ONION}/`, label }))[0].remark;
    expect(await remarkFor(OTHER_ONION)).toBe(`the target of a link that shows ${OTHER_ONION}`);
    expect(await remarkFor(ONION)).toBeUndefined();
  });

  it("does not count the links of a site's own menu, unless they show another address", async () => {
    const menu = { where: 'link', text: `http://www.${ONION}/news`, impliedHost: `www.${ONION}` } as const;
    expect(await found({ ...menu, label: 'News' })).toEqual([]);
    expect(await found({ ...menu, label: OTHER_ONION })).toContain(`onion valid ${ONION}`);
  });
});

describe('a mail address', () => {
  it.for([
    ['Write to <Desk@Example.ORG>.', 'desk@example.org'],
    ["'o'neil+tips@mail.example.co.uk'", "o'neil+tips@mail.example.co.uk"],
    ['desk [at] example [dot] org', 'desk@example.org'],
    ['front(dot)desk(AT)example.org', 'front.desk@example.org'],
    ['front dot desk at example dot org', 'front.desk@example.org'],
    ['Ann <desk at example.org>', 'desk@example.org'],
    ['desk&#64;example&#x2e;org', 'desk@example.org'],
    ['de\u200bsk＠example.org', 'desk@example.org'],
    ['büro@münchen.de', 'büro@xn--mnchen-3ya.de'],
    ['почта@пример.рф', 'почта@xn--e1afmkfd.xn--p1ai'],
    ['请联系desk@example.org谢谢', 'desk@example.org'],
    ['See:desk@example.org.Thanks', 'desk@example.org'],
    ['desk@example.org:hunter2', 'desk@example.org'],
    ['Desk@Example.Org', 'desk@example.org'],
    ['desk@mail.example.Com', 'desk@mail.example.com'],
    ['/cdn-cgi/l/email-protection#422627312902276c2d3025', 'desk@e.org'],
    ['{"to":"Ann\\n\\u003cdesk\\u0040example.org\\u003e"}', 'desk@example.org'],
  ])('is read from %s', async ([text, address]) => expect(await found(text)).toEqual([`email unchecked ${address}`]));

  it.for([
    'logo@2x.png icon@2x.ai pkg@1.2.3 pkg@1.2.3.zip lib@latest root@localhost desk@example.nosuchsuffix',
    'https://user:pass@example.org/ ftp://user@example.org git@example.org:a/b.git user:pass@example.org:8080',
    '@user@mastodon.social',
    'ssh -p 22 root@example.org',
    'Message-ID: <a1@example.org>\nReferences: <a2@example.org>\n <a3@example.org>\ncid:part1@example.org',
    'https://list.example/all/152261521484.30503.stgit@example.org/ 3465e0c6-f5b2-4c42-95eb-29361481f805@example.org',
    'Read it at example.org, or follow us @example.org',
    `${'a'.repeat(65)}@example.org des***@example.org d**k@example.org de...sk@example.org`,
  ])('is not seen in %s', async (text) => expect(await found(text)).toEqual([]));

  it('is read from every part of a mailto link', async () => {
    const text = 'mailto:a%2Bb@example.org,c@example.org?subject=Hi%20there&cc=%64%40example.org';
    expect(await found({ where: 'link', text })).toEqual(
      ['a+b', 'c', 'd'].map((name) => `email unchecked ${name}@example.org`),
    );
  });

  it('is invalid at an onion host whose checksum fails', async () => {
    expect(await found(`desk@${ONION}`)).toContain(`email unchecked desk@${ONION}`);
    expect(await found(`desk@a${ONION.slice(1)}`)).toContain(`email invalid desk@a${ONION.slice(1)}`);
  });

  it.for([
    ['xmpp:a@x.org?message', 'xmpp'],
    ['Jabber: a@x.org, b@x.org or c@x.org', 'xmpp xmpp xmpp'],
    ['JID\na@x.org\nPress: b@x.org', 'xmpp email'],
    ['XMPP: a@x.org Mail: b@x.org', 'xmpp email'],
    ['a@x.org (OMEMO) b@x.org', 'xmpp email'],
    ['Mail/Jabber: a@x.org', 'email xmpp'],
    ['a@jabber.org b@x.org', 'email email'],
    ['We left Jabber. Write to a@x.org', 'email'],
  ])('is for XMPP where its label says so: %s', async ([text, kinds]) =>
    expect((await sightingsIn(text)).map(({ kind }) => kind).join(' ')).toBe(kinds),
  );
});

describe('a PGP key', () => {
  it.for([
    GROUPED,
    GROUPED.replace('  ', '\n').replaceAll(' ', '\u00a0').toLowerCase(),
    `PGP key: 0x${FINGERPRINT}`,
    `Fingerprint:\n${FINGERPRINT}`,
    `openpgp4fpr:${FINGERPRINT.toLowerCase()}`,
    `pub   rsa4096 2014-12-15 [C]\n      ${FINGERPRINT}`,
  ])('is read from the fingerprint %s', async (text) =>
    expect(await found(text)).toEqual([`pgp unchecked ${FINGERPRINT}`]),
  );

  it.for([
    `commit ${FINGERPRINT}`,
    `gpg: Fix the commit ${FINGERPRINT}`,
    `Relay fingerprint: ${FINGERPRINT}`,
    `${GROUPED} 0000 1111`,
    'Paste it from -----BEGIN PGP PUBLIC KEY BLOCK----- to -----END PGP PUBLIC KEY BLOCK-----',
  ])('is not seen in %s', async (text) => expect(await found(text)).toEqual([]));

  it('is invalid if its labelled fingerprint lacks a digit', async () => {
    expect(await found(`GPG: ${FINGERPRINT.slice(1)}`)).toEqual([`pgp invalid ${FINGERPRINT.slice(1)}`]);
  });

  it('is read from its block, and invalid if that is changed or cut off', async () => {
    const { block, fingerprint } = await keyBlock();
    const changed = block.replace(/(\n\n.{20})(.)/, (_, head, letter) => head + (letter === 'A' ? 'B' : 'A'));
    const unreadable = expect.stringMatching(/^pgp invalid unreadable-/);
    expect(await found(`${block.slice(0, 200)}\n${block}${changed}`)).toEqual([
      unreadable,
      `pgp valid ${fingerprint}`,
      unreadable,
    ]);
    for (const quoted of [block.replace(/^/gm, '> '), block.replace(/^-/gm, '- -'), block.replaceAll(' ', '\u00a0')])
      expect(await found(quoted)).toEqual([`pgp valid ${fingerprint}`]);
  });
});

describe('the tally', () => {
  const tallied = async (text: string, tally = new Tally(KINDS)) => {
    const origin = {};
    for (const sighting of await sightingsIn(text)) tally.add(sighting, origin);
    return tally.entries().map(({ kind, status, value, occurrences }) => [kind, status, value, occurrences[0].count]);
  };

  it('has each identifier once, in its best spelling', async () => {
    expect(await tallied(`${ETHEREUM.toLowerCase()} ${ETHEREUM} ${SEGWIT} ${SEGWIT.toUpperCase()}`)).toEqual([
      ['bitcoin', 'valid', SEGWIT, 2],
      ['ethereum', 'valid', ETHEREUM, 2],
    ]);
  });

  it('keeps room for good addresses in a flood of near misses, and counts what it leaves out', async () => {
    const tally = new Tally(KINDS, { invalid: 1, other: 1 });
    expect(await tallied(`${SEGWIT}q ${SEGWIT}p ${SEGWIT}z ${SEGWIT}`, tally)).toHaveLength(2);
    expect([tally.entries()[0].value, tally.leftOut]).toEqual([SEGWIT, 2]);
  });
});
