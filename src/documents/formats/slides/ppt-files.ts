// The pictures and embedded files of a ppt.
import { constants, createInflate } from 'node:zlib';
import { streamsOf } from '../../containers/compound-file.js';
import type { Document } from '../../document.js';
import { findMember } from '../../members.js';
import { gather, sourceOfBytes } from '../../source.js';
import { type PptRecord, recordAt, recordIn, recordsIn, TYPE } from './ppt-records.js';

interface StoredFile {
  name: string;
  bytes(): Buffer | Promise<Buffer>;
}

/** The pictures and objects, by the numbers with which shapes refer to them. */
export interface Files {
  pictures: Map<number, StoredFile>;
  objects: Map<number, StoredFile>;
}

const PICTURE_ENDINGS: Record<number, string> = { 0xf01d: 'jpeg', 0xf01e: 'png', 0xf029: 'tiff', 0xf02a: 'jpeg' };
const PICTURE_ENTRY_BYTES = 36;
const OBJECT_ATOM_BYTES = 24;

export function filesOf(
  document: PptRecord,
  byId: (id: number) => PptRecord | undefined,
  pictureStream: Buffer = Buffer.of(),
): Files {
  const files: Files = { pictures: new Map(), objects: new Map() };
  const entries = recordsIn(recordIn(document, TYPE.drawingGroup, TYPE.drawingData, TYPE.pictureList));
  for (const [index, { body }] of entries.entries()) {
    const picture = body.length < PICTURE_ENTRY_BYTES ? undefined : recordAt(pictureStream, body.readUInt32LE(28));
    const ending = picture && PICTURE_ENDINGS[picture.type];
    if (!ending) continue;
    // One or two checksums and a tag stand before the picture.
    const bytes = (): Buffer => picture.body.subarray(picture.instance & 1 ? 33 : 17);
    files.pictures.set(index + 1, { name: `picture${index + 1}.${ending}`, bytes });
  }
  for (const object of recordsIn(recordIn(document, TYPE.objectList), TYPE.embeddedObject)) {
    const atom = recordIn(object, TYPE.objectAtom)?.body;
    const storage = atom && atom.length >= OBJECT_ATOM_BYTES && byId(atom.readUInt32LE(16));
    if (!storage) continue;
    const id = atom.readUInt32LE(8);
    files.objects.set(id, { name: `object${id}`, bytes: () => contentOf(storage) });
  }
  return files;
}

export function filesAsMembers({ pictures, objects }: Files): Document['member'] {
  return (path) =>
    findMember([...pictures.values(), ...objects.values()], path, async (file) =>
      sourceOfBytes(await file.bytes(), { name: file.name }),
    );
}

/** An object is a compound file. One of a newer format, or a PDF, lies whole in one of its streams. */
async function contentOf({ instance, body }: PptRecord): Promise<Buffer> {
  const isPacked = instance === 1;
  const bytes = isPacked
    ? await gather(createInflate({ finishFlush: constants.Z_SYNC_FLUSH }).end(body.subarray(4)))
    : body;
  const streams = streamsOf(sourceOfBytes(bytes, { name: 'object' }));
  return streams.get('Package') ?? streams.get('package_stream') ?? streams.get('CONTENTS') ?? bytes;
}
