import { codeOf } from '../../common/errors.js';
import type { ShownFrame } from '../../page/reading/text.js';
import { Frame, type PageElement } from '../frame.js';
import { discoverClosedRoots, UNREADABLE } from './outline.js';

/** What was read in a frame, or why nothing was. */
export type FrameReading<Value> = ShownFrame & ({ value: Value } | { reason: string });

/** Reads each displayed frame inside `parent`, or inside one of its elements, at any depth. */
export async function readFrames<Value>(
  parent: Frame,
  root: PageElement | undefined,
  read: (frame: Frame, unseen: boolean) => Promise<Value>,
  inUnseen = false,
): Promise<FrameReading<Value>[]> {
  const { value: shown, attached } = await parent.exchange('attachShownFrames', [root]);
  const readings: FrameReading<Value>[] = [];
  for (const [index, facts] of shown.entries()) {
    const frame = parent.child(attached[index]);
    if (!frame) continue;
    const unseen = inUnseen || facts.unseen;
    try {
      await discoverClosedRoots(frame);
      const value = await read(frame, unseen);
      readings.push({ ...facts, unseen, value }, ...(await readFrames(frame, undefined, read, unseen)));
    } catch (error) {
      const reason = UNREADABLE[codeOf(error) ?? ''];
      if (reason === undefined) throw error;
      readings.push({ ...facts, unseen, reason });
    }
  }
  return readings;
}

export interface FramesLeftOut {
  frames_left_out?: { ref: string; reason: string }[];
}

/** The key of a reply that names the frames which could not be read. */
export function framesLeftOut(readings: FrameReading<unknown>[]): FramesLeftOut {
  const unread = readings.flatMap((each) => ('reason' in each ? { ref: each.ref, reason: each.reason } : []));
  return unread.length > 0 ? { frames_left_out: unread } : {};
}

/** A frame's items followed by those of the frames inside it, which carry their frame's ref. */
export async function listWithFrames<Item extends object>(
  frame: Frame,
  root: PageElement | undefined,
  list: (frame: Frame, root?: PageElement) => Promise<Item[]>,
): Promise<{ items: (Item & { frame?: string })[] } & FramesLeftOut> {
  const own = await list(frame, root);
  const readings = await readFrames(frame, root, (inner) => list(inner));
  const framed = readings.flatMap((each) =>
    'value' in each ? each.value.map((item) => ({ ...item, frame: each.ref })) : [],
  );
  return { items: [...own, ...framed], ...framesLeftOut(readings) };
}
