// The metadata and outside addresses that text documents, sheets and slides store alike.
import type { Parts } from '../../containers/zip.js';
import type { Document } from '../../document.js';

export type Properties = Pick<Document, 'metadata' | 'addresses'>;

export function officeXmlProperties(_parts: Parts): Promise<Properties> {
  return Promise.resolve({});
}

export function openDocumentProperties(_parts: Parts): Promise<Properties> {
  return Promise.resolve({});
}

export function compoundFileProperties(_streams: Map<string, Buffer>): Promise<Properties> {
  return Promise.resolve({});
}
