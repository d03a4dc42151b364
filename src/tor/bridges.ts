import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { join } from 'node:path';
import type { Bundle } from '../bundle/layout.js';
import { ToolError } from '../support/errors.js';

const BRIDGE_LIST = 'chrome/toolkit/content/global/pt_config.json';

/**
 * Reads bridges as people paste them: one or several lines, with or without the word `Bridge`, quotes, comments and
 * the invisible characters that mail and chat add. An error never repeats a line, since bridges are secret.
 */
export function parseBridgeLines(pasted: readonly string[]): string[] {
  const lines = pasted
    .flatMap((text) => text.split(/[\r\n]+/))
    .map((line) =>
      line
        .replace(/\p{Cf}/gu, '')
        .replace(/\s+/g, ' ')
        .trim(),
    )
    .map((line) =>
      line
        .replace(/^["'`“‘](.*)["'`”’],?$/, '$1')
        .trim()
        .replace(/^bridge /i, ''),
    )
    .filter((line) => line !== '' && !line.startsWith('#'));
  if (pasted.length > 0 && lines.length === 0) throw new ToolError('invalid_bridge', 'The bridge line is empty.');
  lines.forEach((line, index) => {
    const address = /^(?:[A-Za-z_]\w* )?(?:([\d.]+)|\[([\da-f:.]+)\])(?::\d{1,5})?(?: [ -~]*)?$/i.exec(line);
    if (isIP(address?.[1] ?? address?.[2] ?? '')) return;
    throw new ToolError(
      'invalid_bridge',
      `Bridge ${index + 1} is not of the form "[transport] IP:PORT [fingerprint] [key=value ...]". Copy the whole line again.`,
    );
  });
  return lines;
}

/** The transport that a parsed line needs, if any. */
export function transportOf(line: string): string | undefined {
  return /^([A-Za-z_]\w*) /.exec(line)?.[1];
}

/** The bridges of one kind that Tor Browser ships. */
export async function builtInBridges(bundle: Bundle, kind: string): Promise<string[]> {
  const lists = await readBridgeLists(bundle).catch(() => undefined);
  const lines = kind.startsWith('meek') ? (lists?.meek ?? lists?.['meek-azure']) : lists?.[kind];
  if (lines?.length) return parseBridgeLines(lines);
  throw new ToolError('invalid_bridge', `This Tor Browser lists no built-in ${kind} bridges. Give one with --bridge.`);
}

async function readBridgeLists(bundle: Bundle): Promise<Partial<Record<string, string[]>>> {
  const { unzipSync } = await import('fflate');
  const archive = readFileSync(join(bundle.resourcesDir, 'omni.ja'));
  const file = unzipSync(archive, { filter: ({ name }) => name === BRIDGE_LIST })[BRIDGE_LIST];
  return (JSON.parse(new TextDecoder().decode(file)) as { bridges: Record<string, string[]> }).bridges;
}
