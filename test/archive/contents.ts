import { readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { WARCParser } from 'warcio';

/** An archive's files and WARC records, read without the product's own code. */
export async function contentsOf(archive: string | Uint8Array) {
  const files = unzipSync(typeof archive === 'string' ? readFileSync(archive) : archive);
  const text = (path: string) => Buffer.from(files[path]).toString();
  const records = [];
  for (const path of Object.keys(files).filter((name) => name.endsWith('.warc.gz'))) {
    for await (const record of new WARCParser([files[path]], { keepHeadersCase: true })) {
      records.push({
        file: path,
        type: record.warcType,
        url: record.warcTargetURI,
        path: record.warcTargetURI?.replace(/^\w+:\/\/[^/]*/, ''),
        status: record.httpHeaders?.statusCode,
        headers: record.httpHeaders?.toString(),
        truncated: record.warcHeader('WARC-Truncated'),
        metadata: JSON.parse(record.warcHeader('WARC-JSON-Metadata') ?? '{}'),
        body: Buffer.from(await record.readFully()),
      });
    }
  }
  const responses = records.filter(({ type, path }) => type === 'response' && path !== '/favicon.ico');
  return {
    files,
    text,
    records,
    responses,
    paths: responses.map(({ path }) => path).sort(),
    at: (path: string, type = 'response') => records.find((record) => record.path === path && record.type === type),
    pages: text('pages/pages.jsonl')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => JSON.parse(line)),
    facts: (id = '0001') => JSON.parse(text(`evidence/${id}-facts.json`)),
    /** All that it holds but the screenshots, uncompressed. */
    everything: [
      ...Object.keys(files)
        .filter((path) => !/\.(gz|png)$/.test(path))
        .map(text),
      ...records.map(({ url, headers, body }) => `${url}\n${headers}\n${body}`),
    ].join('\n'),
  };
}
