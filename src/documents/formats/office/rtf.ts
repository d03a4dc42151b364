import type { Reader } from '../../document.js';
import { wholeOf } from '../../source.js';
import { modelByAnydoc } from './anydoc.js';
import { CHOICE_FIELD, fieldAddresses, templateAddresses } from './fields.js';
import { bytesOf, type Group, groupsIn, parseRtf, valueIn, wordsOf } from './rtf-groups.js';
import { RtfMarker } from './rtf-marks.js';
import { enclosure, type Enclosure, NOTES, picturesOf, textDocument } from './text-document.js';

const FACTS = {
  Title: 'title',
  Subject: 'subject',
  Author: 'author',
  'Last saved by': 'operator',
  Manager: 'manager',
  Company: 'company',
  Keywords: 'keywords',
  Category: 'category',
  Description: 'doccomm',
  Program: 'generator',
};
const TIMES = { Created: 'creatim', Modified: 'revtim', Printed: 'printim' };
const LINKED_OBJECT = 1;

export const open: Reader = async (source, context) => {
  const { root, isCut } = parseRtf(wholeOf(source).toString('latin1'));
  if (isCut) context.note(NOTES.cut);
  const codePage = valueIn(root, 'ansicpg') ?? 1252;
  const words = (group?: Group): string => wordsOf(group, codePage);
  const instructions = groupsIn(root, /^fldinst$/).map(words);
  if (instructions.some((each) => CHOICE_FIELD.test(each))) context.note(NOTES.choices);
  const addresses = [
    ...groupsIn(root, /^template$/).flatMap((group) => templateAddresses(words(group).trim())),
    ...instructions.flatMap(fieldAddresses),
    ...groupsIn(root, /^sp$/).flatMap((group) => linkedPicture(group, words)),
  ];
  const names = new Map<Group, string>();
  const files: Enclosure[] = [];
  for (const group of groupsIn(root, /^object$/)) {
    const { links, file, ending = '' } = await objectOf(group);
    addresses.push(...links);
    if (!file) continue;
    const name = `object${files.length + 1}${ending}`;
    names.set(group, name);
    files.push(enclosure(name, file));
  }
  const isUnread = (picture: Group): boolean =>
    ['dibitmap', 'wbitmap', 'macpict'].some((word) => valueIn(picture, word) !== undefined);
  if (groupsIn(root, /^pict$/).some(isUnread) || groupsIn(root, /^sn$/).some((name) => words(name) === 'pib'))
    context.note('Some of its pictures are left out.');
  const model = modelByAnydoc(Buffer.from(new RtfMarker(root, codePage, names).rewritten(), 'latin1'), 'rtf');
  return textDocument(
    { model, enclosures: [...picturesOf(model), ...files], metadata: metadataOf(root, words), addresses },
    context,
  );
};

function metadataOf(root: Group, words: (group?: Group) => string): Record<string, string | undefined> {
  const groups = groupsIn(root, new RegExp(`^(${Object.values({ ...FACTS, ...TIMES }).join('|')})$`));
  // Of a value that is written twice, the second is the one in Unicode.
  const last = (name: string): Group | undefined => groups.findLast((group) => group.name === name);
  return Object.fromEntries([
    ...Object.entries(FACTS).map(([label, name]) => [label, words(last(name)).replace(/;$/, '')] as const),
    ...Object.entries(TIMES).map(([label, name]) => [label, timeOf(last(name))] as const),
  ]);
}

function timeOf(group: Group | undefined): string | undefined {
  const [year, month, day, hour, minute] = ['yr', 'mo', 'dy', 'hr', 'min'].map((word) =>
    String(valueIn(group, word) ?? 0).padStart(2, '0'),
  );
  return Number(year) > 1601 ? `${year}-${month}-${day}T${hour}:${minute}` : undefined;
}

function linkedPicture(property: Group, words: (group?: Group) => string): string[] {
  const [name, value] = groupsIn(property, /^s[nv]$/);
  return words(name) === 'pibName' ? templateAddresses(words(value)) : [];
}

/** An object's data is laid out as [MS-OLEDS] says for OLE 1: a header of three texts, and then the file. */
async function objectOf(group: Group): Promise<{ links: string[]; file?: Buffer; ending?: string }> {
  const data = bytesOf(groupsIn(group, /^objdata$/)[0]);
  const texts: string[] = [];
  let at = 8;
  while (texts.length < 3 && at + 4 <= data.length) {
    const end = at + 4 + data.readUInt32LE(at);
    texts.push(data.toString('latin1', at + 4, end).replace(/\0[^]*/, ''));
    at = end;
  }
  const [type, topic] = texts;
  if (at + 4 > data.length) return { links: [] };
  if (data.readUInt32LE(4) === LINKED_OBJECT) return { links: topic ? [topic] : [] };
  const file = data.subarray(at + 4, at + 4 + data.readUInt32LE(at));
  if (valueIn(group, 'objautlink') ?? valueIn(group, 'objlink'))
    return { links: file.toString('utf16le').match(/(\b(?:https?|ftp|file):\/\/|\\\\)[^\0]+/g) ?? [], file };
  if (type !== 'Package') return { links: [], file };
  const packaged = (await import('./embedded.js')).packagedFile(file, '');
  return { links: [], file: wholeOf(packaged), ending: /\.\w{1,8}$/.exec(packaged.name)?.[0] };
}
