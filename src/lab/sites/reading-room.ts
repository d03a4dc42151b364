// The part of the lab's onion site on which a researcher's whole job can be practised: verify, collect and search.
import { strToU8, zipSync } from 'fflate';
import { createCleartextMessage, generateKey, sign } from 'openpgp';
import { BOOKS, escapeHtml, type Page, type Reply } from './pages.js';
import { workbookOf } from './workbook.js';

export const READING_ROOM_PATH = '/room/';

const CONTACT: Page = {
  title: 'Contact',
  body: `<h1>Contact</h1><p>Write to <a href="mailto:desk@library.example">the desk</a>, and encrypt to
    <a href="key.asc">our key</a>.</p>`,
};

export interface ReadingRoom {
  fingerprint: string;
  routes: Record<string, () => Reply>;
}

/** Each lab has a new onion address, so the list is signed when the lab starts, with a key that is then thrown away. */
export async function openReadingRoom(onionHost: string): Promise<ReadingRoom> {
  const { privateKey, publicKey } = await generateKey({ userIDs: [{ name: 'Reading Room' }], format: 'object' });
  const message = await createCleartextMessage({ text: `Our only address is:\nhttp://${onionHost}/` });
  const replies: Record<string, Reply> = {
    '': homePage(await sign({ message, signingKeys: privateKey })),
    contact: CONTACT,
    'key.asc': { mediaType: 'application/pgp-keys', bytes: strToU8(publicKey.armor()) },
    'records.zip': { mediaType: 'application/zip', bytes: records() },
  };
  return {
    fingerprint: publicKey.getFingerprint().toUpperCase(),
    routes: Object.fromEntries(Object.entries(replies).map(([name, reply]) => [READING_ROOM_PATH + name, () => reply])),
  };
}

function homePage(signedList: string): Page {
  return {
    title: 'Reading Room',
    body: `<h1>Reading Room</h1>
      <ul><li><a href="records.zip">Our records</a></li><li><a href="key.asc">Our PGP key</a></li>
      <li><a href="contact">Contact</a></li></ul>
      <h2>Signed address list</h2><pre>${escapeHtml(signedList)}</pre>`,
  };
}

function records(): Uint8Array {
  return zipSync({
    'readme.txt': strToU8('The spreadsheet lists the books that the reading room holds.\n'),
    'books.xlsx': workbookOf('Holdings', [['Title', 'Author', 'Year'], ...BOOKS]),
  });
}
