// The records of a ppt, as [MS-PPT] and [MS-ODRAW] describe them.

export interface PptRecord {
  type: number;
  instance: number;
  body: Buffer;
}

export const TYPE = {
  document: 0x03e8,
  slide: 0x03ee,
  slideAtom: 0x03ef,
  slidePersist: 0x03f3,
  slideShowInfo: 0x03f9,
  objectList: 0x0409,
  drawingGroup: 0x040b,
  drawing: 0x040c,
  footerPlaceholder: 0x0420,
  objectReference: 0x0bc1,
  placeholder: 0x0bc3,
  outlineReference: 0x0f9e,
  textHeader: 0x0f9f,
  textChars: 0x0fa0,
  textStyle: 0x0fa1,
  textBytes: 0x0fa8,
  string: 0x0fba,
  objectAtom: 0x0fc3,
  embeddedObject: 0x0fcc,
  hyperlinkAtom: 0x0fd3,
  hyperlink: 0x0fd7,
  footers: 0x0fd9,
  footersAtom: 0x0fda,
  actionRange: 0x0fdf,
  slideList: 0x0ff0,
  action: 0x0ff2,
  actionAtom: 0x0ff3,
  userEdit: 0x0ff5,
  tags: 0x1388,
  binaryTag: 0x138a,
  tagData: 0x138b,
  comment: 0x2ee0,
  commentAtom: 0x2ee1,
  drawingData: 0xf000,
  pictureList: 0xf001,
  shapeTree: 0xf002,
  group: 0xf003,
  shape: 0xf004,
  shapeAtom: 0xf00a,
  options: 0xf00b,
  textBox: 0xf00d,
  childAnchor: 0xf00f,
  clientData: 0xf011,
  moreOptions: 0xf122,
};
const HEADER_BYTES = 8;

export function recordAt(bytes: Buffer, position: number | undefined): PptRecord | undefined {
  if (position === undefined || position + HEADER_BYTES > bytes.length) return undefined;
  const start = position + HEADER_BYTES;
  return {
    instance: bytes.readUInt16LE(position) >> 4,
    type: bytes.readUInt16LE(position + 2),
    body: bytes.subarray(start, start + bytes.readUInt32LE(position + 4)),
  };
}

export function recordsIn(parent: PptRecord | undefined, type?: number): PptRecord[] {
  const records: PptRecord[] = [];
  for (let position = 0, next; parent && (next = recordAt(parent.body, position));) {
    if (type === undefined || next.type === type) records.push(next);
    position += HEADER_BYTES + next.body.length;
  }
  return records;
}

/** Follows the first child of each type in turn. */
export function recordIn(parent: PptRecord | undefined, ...path: number[]): PptRecord | undefined {
  return path.reduce((record, type) => recordsIn(record, type)[0], parent);
}

export function stringIn(parent: PptRecord | undefined, instance: number): string | undefined {
  return recordsIn(parent, TYPE.string)
    .find((each) => each.instance === instance)
    ?.body.toString('utf16le');
}

/** A file keeps what earlier saves wrote. This gives the latest record of each id, and the document among them. */
export function latestRecords(
  stream: Buffer,
  lastEdit: number,
): { document?: PptRecord; byId: (id: number) => PptRecord | undefined } {
  const positions = new Map<number, number>();
  const seen = new Set<number>();
  let documentId: number | undefined;
  for (let position = lastEdit; position > 0 && !seen.has(position);) {
    seen.add(position);
    const edit = recordAt(stream, position);
    if (edit?.type !== TYPE.userEdit) break;
    documentId ??= edit.body.readUInt32LE(16);
    const directory = recordAt(stream, edit.body.readUInt32LE(12))?.body ?? Buffer.of();
    for (let at = 0; at + 4 <= directory.length;) {
      const run = directory.readUInt32LE(at);
      at += 4;
      for (let id = run & 0xfffff, left = run >>> 20; left > 0; id++, left--, at += 4)
        if (!positions.has(id)) positions.set(id, directory.readUInt32LE(at));
    }
    position = edit.body.readUInt32LE(8);
  }
  const byId = (id: number): PptRecord | undefined => recordAt(stream, positions.get(id));
  return { document: documentId === undefined ? undefined : byId(documentId), byId };
}
