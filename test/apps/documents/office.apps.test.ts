import { beforeAll, expect, it } from 'vitest';
import { DOT, IN_MINUTES, MINUTES } from '../../documents/office/minutes.js';
import { useReader } from '../../documents/reader.js';
import { convertWithLibreOffice, ensureDocumentPrograms } from '../software/office.js';

const TYPES = ['docx', 'doc', 'odt', 'rtf', 'epub'];
const reader = useReader();
let files: Buffer[];

beforeAll(async () => {
  await ensureDocumentPrograms();
  files = await convertWithLibreOffice('minutes.fodt', MINUTES, ...TYPES);
});

it.each(TYPES)('reads the %s that LibreOffice writes, and reaches its picture', async (type) => {
  const file = reader.save(files[TYPES.indexOf(type)]);
  const reply = await reader.read(file);
  const text = reply.$text ?? '';
  expect(reply.type).toBe(type);
  // LibreOffice writes no changes, comments, headers or lists into a book.
  const expected = type === 'epub' ? ['Title: Протокол\n', '| North\\|East |  | 12 |', 'Before tax'] : IN_MINUTES;
  for (const words of expected) expect(text).toContain(words);
  expect(text.match(/Boxed words/g)).toHaveLength(1);
  const picture = /\[Picture ([^\]:]+)/.exec(text)?.[1];
  expect(text).toContain(`- ${picture} (${DOT.length} bytes)`);
  expect((await reader.read(`${file}/${picture}`)).type).toBe('png');
});
