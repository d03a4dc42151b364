import { gzipSync } from 'node:zlib';
import type { Pages } from '../../harness/sites.js';
import { PIXEL, redirectsTo, sends } from '../helper-extension/rig.js';

const KEEP = { 'Cache-Control': 'max-age=3600' };

export const SCRIPT = `fetch('/boats.json').then((answer) => answer.json()).then(async ({ boats }) => {
  const tide = await (await fetch('/tide', { method: 'POST', body: 'port=oslo' })).text();
  document.body.insertAdjacentHTML('beforeend', '<h1>' + boats.join(' and ') + '</h1><p>' + tide + '</p><img src="/flag.png" alt="Flag">');
});`;

/** A site whose front page is empty until its script has run. */
export const HARBOUR: Pages = {
  '/old': redirectsTo('/'),
  '/': sends(
    'text/html; charset=utf-8',
    '<!doctype html><title>Harbour</title><link rel="stylesheet" href="/site.css"><body><iframe src="/notice"></iframe><script src="/app.js"></script>',
  ),
  '/notice': '<!doctype html><p>Gate shut at ten',
  '/site.css': sends('text/css', '@import "more.css"; h1 { color: rgb(0, 128, 0) }', KEEP),
  '/more.css': sends('text/css', 'html { background: url(waves.png) no-repeat }', KEEP),
  '/waves.png': sends('image/png', PIXEL, KEEP),
  '/flag.png': sends('image/png', PIXEL, KEEP),
  '/app.js': sends('text/javascript', gzipSync(SCRIPT), { ...KEEP, 'Content-Encoding': 'gzip' }),
  '/boats.json': sends('application/json', '{"boats":["Wren","Mérlin"]}'),
  '/tide': sends('text/plain', 'High water at six'),
};

export const PARTS = [
  '/',
  '/app.js',
  '/boats.json',
  '/flag.png',
  '/more.css',
  '/notice',
  '/site.css',
  '/tide',
  '/waves.png',
];
