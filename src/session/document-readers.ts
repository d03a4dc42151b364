import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Documents, type Surroundings } from '../documents/documents.js';
import type { StartParser } from '../documents/worker/messages.js';
import { parsersInThreads } from '../documents/worker/thread.js';
import type { Redactor } from '../policy/redactor.js';
import type { Config } from './config.js';

interface Owner {
  config: Config;
  redactor: Redactor;
  bundle(): Promise<{ resourcesDir: string }>;
  runFolder(): string;
}

/** The session's reader of files, confined as the config asks. */
export function documentsOf(session: Owner, privatePaths: () => string[]): Documents {
  const { sandbox, ocrLanguages } = session.config;
  let confined: StartParser | undefined;
  const startConfined: StartParser = async (...args) => {
    const { parserInSandbox } = await import('../browser/sandbox/parser-sandbox.js');
    return (confined ??= parserInSandbox(() => session.runFolder(), privatePaths))(...args);
  };
  const settings: Surroundings['settings'] = async () => {
    // A file can be read with no browser installed.
    const bundle = await session.bundle().catch(() => undefined);
    const archive = bundle && join(bundle.resourcesDir, 'omni.ja');
    return { ocrLanguages, browserArchive: archive && existsSync(archive) ? archive : undefined, sevenZip: sevenZip() };
  };
  return new Documents({
    start: sandbox ? startConfined : parsersInThreads(),
    mask: (text) => session.redactor.text(text),
    settings,
  });
}

function sevenZip(): string | undefined {
  try {
    return createRequire(import.meta.url).resolve('7z-wasm');
  } catch {
    return undefined;
  }
}
