// The addresses of a collection: those still to load, and what became of the others.
import type { Database } from 'node-sqlite3-wasm';
import { addressKey } from './links/address.js';
import { Families } from './links/families.js';
import type { FoundLink, LeftOut, LinkRules, Verdict } from './links/link-rules.js';

export const FRONTIER_SCHEMA = `
CREATE TABLE addresses (
  id INTEGER PRIMARY KEY,
  key TEXT NOT NULL UNIQUE,
  url TEXT NOT NULL,
  is_masked INTEGER NOT NULL DEFAULT 0,
  host TEXT NOT NULL,
  state TEXT NOT NULL,
  reason TEXT,
  detail TEXT,
  depth INTEGER NOT NULL,
  found_on INTEGER,
  link_text TEXT NOT NULL DEFAULT '',
  link_role TEXT,
  shape TEXT NOT NULL DEFAULT '',
  suspicion REAL NOT NULL DEFAULT 0,
  unvouched INTEGER NOT NULL DEFAULT 0,
  tries INTEGER NOT NULL DEFAULT 0,
  was_loaded INTEGER NOT NULL DEFAULT 0,
  was_missing INTEGER NOT NULL DEFAULT 0,
  new_in_round INTEGER NOT NULL DEFAULT 0,
  download TEXT,
  version INTEGER
);
CREATE INDEX addresses_in_order ON addresses (state, host, suspicion, tries, depth, id);
CREATE INDEX addresses_loaded ON addresses (new_in_round, state) WHERE was_loaded;
CREATE INDEX addresses_by_reason ON addresses (state, reason);`;

/** `redirected` is an address that led to another one, which has a row of its own. */
export type AddressState = 'waiting' | 'saved' | 'redirected' | 'gone' | 'failed' | 'left_out';
export type Omission = LeftOut | 'robots' | 'max_bytes' | 'secret';

export interface Address {
  id: number;
  key: string;
  url: string;
  /** Its URL had a secret, and cannot be asked for as it is stored. */
  is_masked: number;
  host: string;
  state: AddressState;
  reason: string | null;
  /** 0 for a start. */
  depth: number;
  found_on: number | null;
  link_role: FoundLink['role'] | null;
  shape: string;
  suspicion: number;
  /** No page with new text speaks for it, so it is left out if its family turns out to be endless. */
  unvouched: number;
  tries: number;
  was_loaded: number;
  /** In the round before, the site said that there is no such page. */
  was_missing: number;
  /** The round of `again` in which the site first linked to it, or 0 if it may have been there all along. */
  new_in_round: number;
  /** The id of the last download that it became. */
  download: string | null;
  /** Its latest version. */
  version: number | null;
}

/** Which addresses `max_pages` still has room for. One that was loaded in an earlier round needs none. */
export interface Room {
  round: number;
  forOld: boolean;
  forNew: boolean;
}

export interface Judging {
  rules: LinkRules;
  round: number;
  mask: (text: string) => string;
}

/** These depend on the link or the scope, so another link to the same address, or a new scope, can lift them. */
const OUT_OF_SCOPE: (string | null)[] = ['other_site', 'not_followed', 'excluded'];
const FITS = '(was_loaded OR :forOld AND new_in_round <> :round OR :forNew AND new_in_round = :round)';
const LONGEST_LINK_TEXT = 200;

/** It opens no transaction, so that a page and its links can be stored in one. */
export class Frontier {
  readonly #families = new Families();

  constructor(private readonly database: Database) {}

  withKey(key: string): Address | undefined {
    return this.#one('WHERE key = ?', [key]);
  }

  withId(id: number): Address | undefined {
    return this.#one('WHERE id = ?', [id]);
  }

  /** Returns whether it has joined the queue. A start that has failed or was left out gets another try. */
  addStart(url: URL, { mask }: Pick<Judging, 'mask'>): boolean {
    const [key, href] = [mask(addressKey(url)), mask(url.href)];
    const known = this.withKey(key);
    const joins = !known || known.state === 'failed' || known.state === 'left_out';
    this.database.run(
      `INSERT INTO addresses (key, url, is_masked, host, state, depth) VALUES (?1, ?2, ?3, ?4, 'waiting', 0)
       ON CONFLICT (key) DO UPDATE SET depth = 0, suspicion = 0, unvouched = 0, url = ?2, is_masked = ?3, host = ?4`,
      [key, href, href !== url.href, url.host],
    );
    if (known && joins) this.putBack(known, 0);
    return joins;
  }

  /** Records that `address` led to this URL, which then needs no load of its own. */
  addAlias({ id, depth }: Address, key: string, url: string): void {
    this.database.run(
      `INSERT INTO addresses (key, url, host, state, reason, depth, found_on) VALUES (?1, ?2, '', 'redirected', 'alias', ?3, ?4)
       ON CONFLICT (key) DO UPDATE SET state = 'redirected', reason = 'alias', found_on = ?4`,
      [key, url, depth, id],
    );
  }

  /** `pageUrl` is where `from` led. */
  addLink(from: Address, pageUrl: URL, link: FoundLink, { rules, round, mask }: Judging): void {
    const judged = rules.judge(link, pageUrl);
    if (!judged) return;
    const [key, url] = [mask(judged.key), mask(judged.url.href)];
    const known = this.withKey(key);
    if (known && !overrules(judged, known) && !this.#families.vouchesFor(known, judged, from.id)) return;
    const { verdict, unvouched } = this.#families.weigh(judged, from.id);
    const { state, reason, shape, suspicion } = columnsOf(verdict, url !== verdict.url.href);
    const isNew = round > 1 && (from.version !== null || from.new_in_round === round);
    const text = mask(link.text).slice(0, LONGEST_LINK_TEXT).toWellFormed();
    this.database.run(
      `INSERT INTO addresses (key, url, host, state, reason, depth, found_on, link_text, link_role, shape, suspicion, unvouched, new_in_round)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
       ON CONFLICT (key) DO UPDATE SET (state, reason, depth, found_on, link_text, link_role, shape, suspicion, unvouched) = (excluded.state,
         excluded.reason, excluded.depth, excluded.found_on, excluded.link_text, excluded.link_role, excluded.shape, excluded.suspicion,
         excluded.unvouched)`,
      [
        ...[key, url, verdict.url.host, state, reason, from.depth + 1],
        ...[from.id, text, link.role ?? null, shape, suspicion, unvouched, isNew ? round : 0],
      ],
    );
  }

  /** After a change of the scope or of a limit, holds what is still to load or was left out against the new rules. */
  judgeAgain(rules: LinkRules): void {
    const rows = this.database.all(
      `SELECT link.id, link.url AS href, link.link_text AS text, link.link_role AS role, page.url AS foundOn
       FROM addresses link JOIN addresses page ON page.id = link.found_on
       WHERE link.depth > 0 AND (link.state = 'waiting' OR link.state = 'left_out' AND link.reason NOT IN ('secret', 'trap'))`,
    ) as unknown as (FoundLink & { id: number; foundOn: string })[];
    for (const { id, foundOn, href, text, role } of rows) {
      const verdict = URL.canParse(foundOn) && rules.judge({ href, text, role: role ?? undefined }, new URL(foundOn));
      if (!verdict) continue;
      const { state, reason, shape, suspicion } = columnsOf(verdict, false);
      // An address that goes on waiting keeps the place that the crawl has given it.
      this.database.run(
        `UPDATE addresses SET state = ?1, reason = ?2, shape = ?3, suspicion = ?4 WHERE id = ?5 AND (state <> ?1 OR ?1 <> 'waiting')`,
        [state, reason, shape, suspicion, id],
      );
    }
    this.database.run(`UPDATE addresses SET state = 'waiting' WHERE depth = 0 AND reason = 'max_bytes'`);
  }

  /** Puts every address that was loaded back in the queue. */
  beginRound(): void {
    this.database.run(
      `UPDATE addresses SET state = 'waiting', was_missing = reason IS 'not_found', reason = NULL, detail = NULL, tries = 0
       WHERE iif(state = 'left_out', reason = 'robots' OR reason = 'max_bytes' AND was_loaded, reason IS NOT 'alias')`,
    );
  }

  hostsWaiting(): string[] {
    const hosts: string[] = [];
    // One step through the index for each host, where DISTINCT would read every row.
    const after = `SELECT min(host) AS host FROM addresses WHERE state = 'waiting' AND host > ?`;
    for (let host; typeof (host = this.database.get(after, [hosts.at(-1) ?? ''])?.host) === 'string';) hosts.push(host);
    return hosts;
  }

  /** Doubtful addresses come last, so that they take no room from real pages. So does one that has failed, among its like. */
  next(host: string, taken: number[], { round, forOld, forNew }: Room): Address | undefined {
    const loading = { ':host': host, ':taken': JSON.stringify(taken) };
    const address = this.#one(
      `WHERE state = 'waiting' AND host = :host AND id NOT IN (SELECT value FROM json_each(:taken)) AND ${FITS}
       ORDER BY suspicion, tries, depth, id`,
      { ...loading, ':round': round, ':forOld': forOld, ':forNew': forNew },
    );
    if (!address?.suspicion || address.was_loaded) return address;
    // A page that is still loading may link to real ones. Otherwise a trap would get three loads for each of a pager.
    const better = `WHERE id IN (SELECT value FROM json_each(:taken)) AND host = :host AND download IS NULL AND suspicion < :tier`;
    return this.#one(better, { ...loading, ':tier': Math.floor(address.suspicion) }) ? undefined : address;
  }

  /** How many of the addresses in the queue there is room for. */
  fitting({ round, forOld, forNew }: Room): number {
    const values = { ':round': round, ':forOld': forOld, ':forNew': forNew };
    return Number(
      this.database.get(`SELECT count(*) AS n FROM addresses WHERE state = 'waiting' AND ${FITS}`, values)?.n,
    );
  }

  /** What counts against `max_pages`: the addresses that were loaded, with those that are new in this round apart. */
  loaded(round: number): { old: number; new: number } {
    const { total, fresh } =
      this.database.get(
        `SELECT count(*) AS total, total(new_in_round = ?) AS fresh FROM addresses WHERE was_loaded AND state <> 'redirected'`,
        [round],
      ) ?? {};
    return { old: Number(total) - Number(fresh), new: Number(fresh) };
  }

  /** The address has been stored as this version, whose text this is if it is a page. Its links are added afterwards. */
  done(address: Address, version: number, text?: string): void {
    this.settle(address, 'saved');
    this.database.run('UPDATE addresses SET version = ? WHERE id = ?', [version, address.id]);
    const parent = this.withId(address.found_on ?? address.id);
    if (!this.#families.endsWith(address, text, parent?.shape ?? '')) return;
    this.database.run(
      `UPDATE addresses SET state = 'left_out', reason = 'trap' WHERE state = 'waiting' AND shape = ? AND unvouched AND NOT was_loaded`,
      [address.shape],
    );
  }

  settle(
    { id }: Address,
    state: Exclude<AddressState, 'waiting' | 'left_out'>,
    reason?: string,
    detail?: string,
  ): void {
    this.database.run('UPDATE addresses SET state = ?, reason = ?, detail = ?, was_loaded = 1 WHERE id = ?', [
      state,
      reason ?? null,
      detail ?? null,
      id,
    ]);
  }

  leaveOut({ id }: Address, reason: Omission): void {
    this.database.run(`UPDATE addresses SET state = 'left_out', reason = ? WHERE id = ?`, [reason, id]);
  }

  leaveOutAll(reason: Omission): void {
    this.database.run(`UPDATE addresses SET state = 'left_out', reason = ? WHERE state = 'waiting'`, [reason]);
  }

  /** Back to the queue, behind those with fewer tries. */
  putBack({ id }: Address, tries: number, reason?: 'obstructed'): void {
    const values = [reason ?? null, tries, id];
    this.database.run(`UPDATE addresses SET state = 'waiting', reason = ?, tries = ? WHERE id = ?`, values);
  }

  /** How many addresses only led to another page, or to another site. */
  redirected(): number {
    const count = `SELECT count(*) AS n FROM addresses WHERE state = 'redirected' AND reason IS NULL`;
    return Number(this.database.get(count)?.n);
  }

  /** Records the key of the address on another site to which a redirected address leads. */
  noteTarget({ id }: Address, key: string): void {
    this.database.run(`UPDATE addresses SET detail = ? WHERE id = ? AND state = 'redirected'`, [key, id]);
  }

  /** The URLs that were in scope, but lead to a page or file that is out of scope, such as on a download server. */
  ledOutOfScope(): string[] {
    const rows = this.database.all(
      `SELECT link.url FROM addresses link JOIN addresses target ON target.key = link.detail
       WHERE link.state = 'redirected' AND target.state = 'left_out' AND target.reason IN ('other_site', 'not_followed')
       ORDER BY link.id`,
    );
    return rows.map(({ url }) => url as string);
  }

  withDownload(download: string): Address | undefined {
    return this.#one('WHERE download = ?', [download]);
  }

  noteDownload({ id }: Address, download: string): void {
    this.database.run('UPDATE addresses SET download = ? WHERE id = ?', [download, id]);
  }

  #one(clause: string, values: Parameters<Database['get']>[1]): Address | undefined {
    return (this.database.get(`SELECT * FROM addresses ${clause} LIMIT 1`, values) as Address | null) ?? undefined;
  }
}

function overrules({ leftOut }: Verdict, known: Address): boolean {
  // An icon can lead to the same address as a link that says "Delete".
  if (leftOut === 'action') return known.state === 'waiting' && known.depth > 0 && !known.was_loaded;
  return !leftOut && known.state === 'left_out' && OUT_OF_SCOPE.includes(known.reason);
}

/** An address that was stored with a secret masked can never be asked for. */
function columnsOf(
  verdict: Verdict,
  holdsSecret: boolean,
): { state: AddressState; reason: Omission | null; shape: string; suspicion: number } {
  if (verdict.leftOut || holdsSecret)
    return { state: 'left_out', reason: verdict.leftOut ?? 'secret', shape: '', suspicion: 0 };
  return { state: 'waiting', reason: null, shape: verdict.shape, suspicion: verdict.suspicion };
}
