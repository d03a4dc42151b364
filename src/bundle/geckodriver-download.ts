import { createHash } from 'node:crypto';
import { chmodSync, mkdirSync, mkdtempSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { unzipSync } from 'fflate';
import { ToolError } from '../common/errors.js';
import { removeFolder } from '../support/files/run-folder.js';
import { GECKODRIVER_NAME, geckodriverCache } from './geckodriver.js';
import { unpackTar } from './unpack.js';

export interface GeckodriverRelease {
  version: string;
  url: string;
  sha256: string;
}

export const WITHOUT_DOWNLOAD = 'Give --geckodriver-path, or use --driver marionette.';

const VERSION = '0.37.1';
const ARCHIVES: Partial<Record<string, [name: string, sha256: string]>> = {
  'linux-x64': ['linux64.tar.gz', 'e815130ea95983e162ae91843b48d3a3ce991735635fce83a647afde21e09f7e'],
  'linux-arm64': ['linux-aarch64.tar.gz', '8fd90b951422fbad5b56539fb344dff66eb3f986d615d8d6fde9f1f62dad610c'],
  'darwin-arm64': ['macos-aarch64.tar.gz', 'd02b3f7003f999caf90974a2ef5da0286c05d01cee19112c86846d759fdba4f5'],
  'win32-x64': ['win64.zip', 'dfed9315abe8d2fbc1b6161a2ee8002452e79cf05ee92fdc653a4e26bc35edd8'],
  'win32-ia32': ['win32.zip', '7b4bfd914e24a843db2dc38ba515086d28828601aaf443e9d2664918e343fb99'],
};

export function pinnedGeckodriver(platform = `${process.platform}-${process.arch}`): GeckodriverRelease {
  const [name, sha256] = ARCHIVES[platform] ?? [];
  if (name === undefined || sha256 === undefined) {
    throw new ToolError(
      'geckodriver_not_found',
      `No geckodriver found, and none is downloaded for ${platform}, as its checksum is not known. ${WITHOUT_DOWNLOAD}`,
    );
  }
  const url = `https://github.com/mozilla/geckodriver/releases/download/v${VERSION}/geckodriver-v${VERSION}-${name}`;
  return { version: VERSION, url, sha256 };
}

/** Checks a downloaded archive and puts its program where `findGeckodriver` looks, whole or not at all. */
export async function cacheGeckodriver(archive: Buffer, { version, url, sha256 }: GeckodriverRelease): Promise<string> {
  if (createHash('sha256').update(archive).digest('hex') !== sha256) {
    throw new ToolError(
      'checksum_mismatch',
      `The downloaded geckodriver does not have the pinned SHA-256, so it was discarded. ${WITHOUT_DOWNLOAD}`,
    );
  }
  const folder = join(geckodriverCache(), version);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const draft = mkdtempSync(join(folder, 'draft-'));
  const [unpacked, program] = [join(draft, GECKODRIVER_NAME), join(folder, GECKODRIVER_NAME)];
  try {
    if (url.endsWith('.zip')) for (const bytes of Object.values(unzipSync(archive))) writeFileSync(unpacked, bytes);
    else await unpackTar(Readable.from(archive), draft);
    chmodSync(unpacked, 0o700);
    renameSync(unpacked, program);
    return program;
  } finally {
    removeFolder(draft);
  }
}
