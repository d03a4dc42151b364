import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { join } from 'node:path';
import type { Bundle } from '../../bundle/layout.js';
import { ToolError } from '../../common/errors.js';

const BRIDGE_LIST = 'chrome/toolkit/content/global/pt_config.json';
const ADDRESS = /^(?:\d+(?:\.\d+){3}|\[[\da-f:.]+\])(?::\d+)?$/i;
/** A word of hexadecimal digits is a fingerprint, or a part of one. */
const TRANSPORT = /^(?![\da-f]+$)[a-z_]\w*$/i;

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
    .filter((line) => line !== '' && !line.startsWith('#'))
    .flatMap(splitJoined);
  if (pasted.length > 0 && lines.length === 0) throw new ToolError('invalid_bridge', 'The bridge line is empty.');
  lines.forEach((line, index) => {
    const address = /^(?:[A-Za-z_]\w* )?(?:([\d.]+)|\[([\da-f:.]+)\])(?::\d{1,5})?(?: [ -~]*)?$/i.exec(line);
    // Only a pluggable transport takes arguments, so a line with arguments and no transport has lost its first word.
    const lostTransport = line.includes('=') && transportOf(line) === undefined;
    if (isIP(address?.[1] ?? address?.[2] ?? '') && !lostTransport) return;
    throw new ToolError(
      'invalid_bridge',
      `Bridge ${index + 1} is not of the form "[transport] IP:PORT [fingerprint] [key=value ...]". Copy the whole line again.`,
    );
  });
  return lines;
}

/** Splits bridges that a single-line field has joined with spaces or nothing. Each address starts another bridge. */
function splitJoined(line: string): string[] {
  const words = line
    .replace(/ #.*/, '')
    .replace(/(iat-mode=\d)[,;]?(?=[a-z])/gi, '$1 ')
    .replace(/["'`”’]?[,;]? ["'`“‘]?/g, ' ')
    .split(' ')
    .filter((word) => !/^(bridge)?$/i.test(word));
  const addresses = words.flatMap((word, index) => (ADDRESS.test(word) ? index : []));
  const starts = [
    0,
    ...addresses.slice(1).map((index) => (TRANSPORT.test(words[index - 1] ?? '') ? index - 1 : index)),
  ];
  return starts.map((start, index) => words.slice(start, starts[index + 1]).join(' '));
}

/** Also rejects a truncated obfs4 line from the user, which tor would accept and then never connect with. */
export function parseWholeBridgeLines(pasted: readonly string[]): string[] {
  const lines = parseBridgeLines(pasted);
  lines.forEach((line, index) => {
    const fault = transportOf(line) === 'obfs4' ? obfs4Fault(line) : undefined;
    if (fault) throw new ToolError('invalid_bridge', `Bridge ${index + 1} ${fault}. Copy the whole line again.`);
  });
  return lines;
}

function obfs4Fault(line: string): string | undefined {
  // The cert is 52 bytes in base64. The oldest lines have its two parts in place of it.
  if (!/ cert=[A-Za-z\d+/]{70}( |$)| public-key=/.test(line)) return 'has no whole cert, which is 70 characters long';
  return / iat-mode=[012]( |$)/.test(line) ? undefined : 'has no iat-mode of 0, 1 or 2';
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
