// What each address held at each visit, and how that differs from the visit before.
import type { Database } from 'node-sqlite3-wasm';

export const VERSIONS_SCHEMA = `
CREATE TABLE versions (
  id INTEGER PRIMARY KEY,
  address INTEGER NOT NULL,
  earlier INTEGER,
  url TEXT NOT NULL,
  title TEXT,
  fetched_at TEXT NOT NULL,
  file TEXT NOT NULL,
  bytes INTEGER NOT NULL,
  sha256 TEXT NOT NULL,
  content_type TEXT,
  is_read INTEGER NOT NULL,
  is_gone INTEGER NOT NULL DEFAULT 0,
  text_length INTEGER,
  links TEXT,
  beside_text TEXT
);
CREATE INDEX versions_to_read ON versions (id) WHERE NOT is_read;
CREATE TABLE changes (
  round INTEGER NOT NULL,
  address INTEGER NOT NULL,
  kind TEXT NOT NULL,
  detail TEXT,
  PRIMARY KEY (round, address)
);`;

export interface Version {
  /** Also the id of its document in the text index. */
  id: number;
  address: number;
  /** The version that it replaces. */
  earlier: number | null;
  url: string;
  title: string | null;
  fetched_at: string;
  /** From the collection's folder. */
  file: string;
  bytes: number;
  sha256: string;
  content_type: string | null;
  /** A file is read some time after it has come. */
  is_read: number;
  is_gone: number;
  /** Of a page: how much of its indexed text is its own, before the list of links, and its links as JSON. */
  text_length: number | null;
  links: string | null;
  /** Of a page: the identifiers in its fields, comments and hidden parts at its last visit, as JSON. Format 1 kept none. */
  beside_text: string | null;
}

export interface Change {
  kind: 'added' | 'gone' | 'changed';
  url: string;
  detail: string | null;
}

export class Versions {
  constructor(private readonly database: Database) {}

  add(version: Omit<Version, 'is_gone' | 'beside_text'>): void {
    const names = Object.keys(version);
    const marks = names.map(() => '?').join();
    this.database.run(`INSERT INTO versions (${names.join()}) VALUES (${marks})`, Object.values(version));
  }

  withId(id: number | null): Version | undefined {
    return (this.database.get('SELECT * FROM versions WHERE id = ?', [id]) as Version | null) ?? undefined;
  }

  nextToRead(): Version | undefined {
    return (this.database.get('SELECT * FROM versions WHERE NOT is_read LIMIT 1') as Version | null) ?? undefined;
  }

  markRead(id: number): void {
    this.database.run('UPDATE versions SET is_read = 1 WHERE id = ?', [id]);
  }

  noteBesideText(id: number, json: string): void {
    this.database.run('UPDATE versions SET beside_text = ? WHERE id = ?', [json, id]);
  }

  markGone(id: number, isGone: boolean): void {
    this.database.run('UPDATE versions SET is_gone = ? WHERE id = ?', [isGone, id]);
  }

  /** Of the versions that are current, except for `bytes`, which is of all. */
  totals(): { pages: number; files: number; unread: number; bytes: number } {
    const current = 'addresses.version = versions.id AND NOT is_gone';
    const sums = this.database.get(
      `SELECT total(${current} AND text_length IS NOT NULL) AS pages, total(${current} AND text_length IS NULL) AS files,
         total(NOT is_read) AS unread, total(bytes) AS bytes
       FROM versions JOIN addresses ON addresses.id = versions.address`,
    );
    return sums as ReturnType<Versions['totals']>;
  }

  addChange(round: number, address: number, kind: Change['kind'], detail?: string): void {
    this.database.run('INSERT OR REPLACE INTO changes VALUES (?, ?, ?, ?)', [round, address, kind, detail ?? null]);
  }

  /** Returns whether there was one. */
  dropChange(round: number, address: number): boolean {
    return this.database.run('DELETE FROM changes WHERE round = ? AND address = ?', [round, address]).changes > 0;
  }

  changesIn(round: number): Change[] {
    return this.database.all(
      `SELECT kind, url, changes.detail FROM changes JOIN addresses ON addresses.id = address WHERE round = ? ORDER BY address`,
      [round],
    ) as unknown as Change[];
  }
}
