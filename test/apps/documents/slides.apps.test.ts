import { beforeAll, expect, test } from 'vitest';
import { useReader } from '../../documents/reader.js';
import { FLAT_HARBOUR, HARBOUR_TEXT, slidesIn } from '../../documents/slides/samples.js';
import { convertWithLibreOffice, ensureDocumentPrograms } from '../software/office.js';

const reader = useReader();
beforeAll(ensureDocumentPrograms);

test.each(['pptx', 'ppt', 'odp'])('reads the %s that LibreOffice writes, and its picture', async (type) => {
  const [bytes] = await convertWithLibreOffice('harbour.fodp', FLAT_HARBOUR, type);
  const file = reader.save(bytes);
  const reply = await reader.read(file);
  expect(reply).toMatchObject({ type, pages: 3 });
  expect(slidesIn(reply.$text)).toBe(HARBOUR_TEXT);
  const picture = /\[Picture (\S+)\]/.exec(reply.$text ?? '')?.[1];
  expect(await reader.read(`${file}/${picture}`)).toMatchObject({ type: 'png' });
});
