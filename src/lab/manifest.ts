import { readFileSync } from 'node:fs';

/** The Firefox ESR majors under Tor Browser 15 and 16. */
export const ENGINES = [140, 153] as const;

export type Engine = (typeof ENGINES)[number];
export type Progress = (message: string) => void;
export type Scheme = 'http' | 'https';

export interface LabRelay {
  nickname: string;
  fingerprint: string;
  /** Also the address that lab sites see when this relay is the exit. */
  address: string;
  /** In lower case. */
  country: string;
  role: 'authority' | 'guard' | 'middle' | 'exit';
}

export interface LabUrls {
  /** The onion site, with a form. */
  onion: string;
  /** A part of the onion site, with a PGP-signed address list, its key and a ZIP file. */
  readingRoom: string;
  news: string;
  library: string;
  /** Shaped like check.torproject.org, with `/api/ip` beside it. */
  checkUrl: string;
  /** Its name does not resolve. */
  unknown: string;
  /** Its name resolves to `refusedAddress`. tor tries one exit after another until the caller gives up. */
  refused: string;
}

export interface SlowUrls {
  /** Its descriptor is published, but its introduction points no longer know it. tor gives up within seconds. */
  deadOnion: string;
  /** It takes introductions and never comes to the rendezvous. tor gives up after two minutes. */
  silentOnion: string;
  /** Takes a request and never answers. */
  stalls: string;
  /** Sends the start of a page and never the rest. */
  stallsHalfway: string;
  /** Takes a request and resets the connection. */
  resets: string;
}

/** Tor's delays and failures, on top of a lab. */
export interface SlowLab {
  /** With these lines a client's round trip to any relay takes about 600 ms. */
  torrcLines: string[];
  /** The same lines, for `--torrc`. */
  torrcFile: string;
  /** The SOCKS port on 127.0.0.1 of a ready client that has them. */
  socksPort: number;
  urls: SlowUrls;
}

/** What another process needs to know to use a running lab. */
export interface LabManifest {
  format: 1;
  /** The process that runs the lab. */
  pid: number;
  folder: string;
  manifestFile: string;
  tbbRoot: string;
  /** The major version of the Firefox in `tbbRoot`. */
  engine: number;
  /** Set when `tbbRoot` is a copy of this Tor Browser rather than the stand-in. */
  realBundle?: string;
  caFile: string;
  torBinary: string;
  /** Set when the lab was started with `transports`. */
  obfs4Binary?: string;
  geoipFile: string;
  /** torrc lines that keep a client or a bridge inside the lab. */
  clientTorrc: string[];
  /** A ready client's SOCKS port on 127.0.0.1. */
  socksPort: number;
  relays: LabRelay[];
  onionHost: string;
  /** The only ports that exits connect to. The onion service has 80 and 443 instead. */
  sitePorts: Record<Scheme, number>;
  /** A loopback address that the exits' policy rejects. */
  refusedAddress: string;
  urls: LabUrls;
  /** The fingerprint of the key that signed the reading room's address list. */
  pgpFingerprint: string;
  /** Set when the lab was started with `slow`. */
  slow?: SlowLab;
}

export function readManifest(file: string): LabManifest {
  return JSON.parse(readFileSync(file, 'utf8')) as LabManifest;
}
