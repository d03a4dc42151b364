import type { Body } from './body.js';
import type { Header } from './headers.js';

export interface Address {
  host: string;
  port: number;
}

export interface Origin extends Address {
  scheme: 'http' | 'https';
}

export interface MessageHead {
  httpVersion: string;
  /** The headers in wire order, without HTTP/2's pseudo-headers. */
  headers: Header[];
}

export interface RequestHead extends MessageHead, Origin {
  method: string;
  /** The path with its query, exactly as sent. */
  path: string;
  /** HTTP/2's stand-in for the Host header. */
  authority?: string;
}

export interface ResponseHead extends MessageHead {
  status: number;
  reason: string;
}

/** Times here and below are in seconds since the epoch. */
export interface Message extends MessageHead {
  body: Body;
  /** The body came from a file that holds only a rendering of it, and not the bytes that were sent. */
  inexact?: boolean;
  trailers?: Header[];
  startedAt: number;
  endedAt?: number;
}

export interface SocketMessage {
  fromClient: boolean;
  binary: boolean;
  body: Body;
  at: number;
}

export interface SocketLog {
  /** The newest messages. */
  messages: SocketMessage[];
  /** How many earlier messages were dropped. */
  dropped: number;
  close?: { byClient: boolean; code: number; reason: string };
  endedAt?: number;
}

export interface FlowError {
  code: string;
  message: string;
  at: number;
}

/** One request with what came of it, or a connection that failed before any request. */
export interface Flow {
  id: string;
  source: 'browser' | 'replay' | 'file';
  /** The first-party site whose circuit carried the flow. */
  site?: string;
  /** What tor was asked to reach. Alt-Svc can make it differ from the request's origin. */
  server: Address;
  request?: RequestHead & Message;
  response?: ResponseHead & Message;
  websocket?: SocketLog;
  error?: FlowError;
  tlsFailure?: { sni: string | null; client: string };
}

export type HttpFlow = Flow & Required<Pick<Flow, 'request'>>;

const DEFAULT_PORTS = { http: 80, https: 443 } as const;

export function hasRequest(flow: Flow): flow is HttpFlow {
  return flow.request !== undefined;
}

export function isComplete({ error, websocket, response }: Flow): boolean {
  return error !== undefined || (websocket ?? response)?.endedAt !== undefined;
}

export function now(): number {
  return Date.now() / 1000;
}

export function authorityOf({ scheme, host, port }: Origin): string {
  return (host.includes(':') ? `[${host}]` : host) + (port === DEFAULT_PORTS[scheme] ? '' : `:${port}`);
}

export function urlOf(request: Origin & { path: string }): string {
  return `${request.scheme}://${authorityOf(request)}${request.path}`;
}

/** Where a web URL leads, or `undefined` for any other text. A WebSocket URL stands for its opening request. */
export function locate(text: string): (Origin & { path: string }) | undefined {
  if (!URL.canParse(text)) return undefined;
  const url = new URL(text);
  const scheme = url.protocol.slice(0, -1).replace(/^ws/, 'http');
  if (scheme !== 'http' && scheme !== 'https') return undefined;
  url.hash = '';
  return {
    scheme,
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: url.port ? Number(url.port) : DEFAULT_PORTS[scheme],
    path: url.pathname + (url.search || (url.href.endsWith('?') ? '?' : '')),
  };
}
