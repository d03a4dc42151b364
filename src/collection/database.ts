// Opens a collection's SQLite file for one process, with the settings under which it survives a kill.
import { lstatSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import sqlite, { type Database } from 'node-sqlite3-wasm';
import { ToolError } from '../common/errors.js';
import { lockFolder } from '../support/files/folder-lock.js';
import { STORE_NAME } from './store-name.js';

const FORMAT_VERSION = 2;
const FROM_FORMAT_1 = 'ALTER TABLE versions ADD COLUMN beside_text TEXT; PRAGMA user_version = 2';
/** "TBMC" in ASCII. SQLite keeps it in the file's header. */
const APPLICATION_ID = 0x54424d43;
const LONGEST_SEARCH_MS = 5000;

export interface OpenDatabase {
  database: Database;
  close: () => void;
}

export function memoryDatabase(): Database {
  return new sqlite.Database(':memory:');
}

/** Keeps other processes out until the returned function is called. */
export function claimFolder(folder: string, isBrief = false): () => void {
  const lock = lockFolder(folder, { isBrief, longestMs: LONGEST_SEARCH_MS });
  if ('release' in lock) return lock.release;
  throw new ToolError(
    'collection_busy',
    `Process ${lock.heldBy} is using the collection ${basename(folder)}. Ask that server, or try again when its crawl has ended.`,
  );
}

/** A file that has no tables yet gets `schema`. A use `isBrief` if it only reads, and waits for nothing. */
export function openDatabase(folder: string, schema: string, isBrief: boolean): OpenDatabase {
  const release = claimFolder(folder, isBrief);
  let database: Database | undefined;
  const close = (): void => {
    try {
      database?.close();
    } finally {
      release();
    }
  };
  try {
    database = openFile(folder);
    prepare(database, folder, schema);
    return { database, close };
  } catch (error) {
    close();
    throw explained(error, folder);
  }
}

function openFile(folder: string): Database {
  const file = join(folder, STORE_NAME);
  // A folder from someone else could hold links, through which SQLite would write elsewhere.
  for (const path of [file, `${file}-wal`, `${file}-journal`])
    if (lstatSync(path, { throwIfNoEntry: false })?.isFile() === false) throw damaged(folder);
  // This is the library's own lock, which a kill leaves behind.
  rmSync(`${file}.lock`, { recursive: true, force: true });
  return new sqlite.Database(file);
}

function prepare(database: Database, folder: string, schema: string): void {
  // The library cannot roll back a killed write from SQLite's default journal, and its WAL needs the exclusive lock.
  database.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL');
  const { application_id: id, user_version: version } =
    database.get('SELECT * FROM pragma_application_id, pragma_user_version') ?? {};
  if (id === 0 && !database.get('SELECT 1 FROM sqlite_schema')) {
    const marks = `PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${FORMAT_VERSION}`;
    inTransaction(database, () => database.exec(`${marks}; ${schema}`));
  } else if (id !== APPLICATION_ID) {
    throw damaged(folder);
  } else if (version === 1) {
    inTransaction(database, () => database.exec(FROM_FORMAT_1));
  } else if (version !== FORMAT_VERSION) {
    throw new ToolError(
      'collection_unreadable',
      `The collection ${basename(folder)} has format ${Number(version)}, and this release reads formats up to ${FORMAT_VERSION}. Update torbrowser-mcp.`,
    );
  }
}

export function inTransaction<T>(database: Database, work: () => T): T {
  database.exec('BEGIN');
  try {
    const result = work();
    database.exec('COMMIT');
    return result;
  } finally {
    if (database.inTransaction) database.exec('ROLLBACK');
  }
}

/** SQLite's errors of the file as errors of ours. Any other comes back as it is. */
export function explained(error: unknown, folder: string): unknown {
  if (!(error instanceof sqlite.SQLite3Error)) return error;
  if (/malformed|not a database|corrupt/i.test(error.message)) return damaged(folder);
  // The library reports every write that fails as an I/O error, a full disk too.
  if (!/disk is full|disk I\/O error/.test(error.message)) return error;
  return new ToolError('disk_full', `The disk that holds ${folder} is full, or cannot be written. Free some space.`);
}

function damaged(folder: string): ToolError {
  return new ToolError(
    'collection_unreadable',
    `${join(folder, STORE_NAME)} is damaged, or is not the store of a collection. The files beside it can still be read.`,
  );
}
