import { contextById } from '../gecko/contexts.js';
import { instance } from '../gecko/gecko.js';
import type { DocumentChannel } from './document-requests.js';

interface Stream {
  QueryInterface(iface: unknown): Stream;
  seek(from: number, offset: number): void;
}

declare const Ci: Record<'nsIUploadChannel' | 'nsISeekableStream', unknown>;

/** Submits a form that was blocked. The request still comes from the form's page, so it gets no extra cookies. */
export function submitAgain(unsent: DocumentChannel, tab: string): void {
  const body = (unsent.QueryInterface(Ci.nsIUploadChannel).uploadStream as Stream).QueryInterface(Ci.nsISeekableStream);
  body.seek(0, 0);
  const postData = instance('@mozilla.org/network/mime-input-stream;1', 'nsIMIMEInputStream') as {
    addHeader(name: string, value: string): void;
    setData(data: Stream): void;
  };
  postData.addHeader('Content-Type', unsent.getRequestHeader('Content-Type'));
  postData.setData(body);
  const { URI, referrerInfo, loadInfo } = unsent;
  const options = { loadFlags: 0, triggeringPrincipal: loadInfo.triggeringPrincipal, referrerInfo, postData };
  contextById(tab)?.loadURI(URI, options);
}
