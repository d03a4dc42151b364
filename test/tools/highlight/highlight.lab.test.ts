import { beforeAll, expect, it, vi } from 'vitest';
import { refOf } from '../../harness/server.js';
import { useSite } from '../../harness/browsing.js';
import { OPT_IN_ARGS, useSharedServer } from '../../harness/shared-server.js';
import { readPng } from '../../harness/pixels.js';

const MAGENTA = 0xff00ff;

const server = useSharedServer(OPT_IN_ARGS);
const site = useSite();

const evaluate = async (script: string) => (await server.call('browser_evaluate', { script })).result;
const boxOf = async (colour: number) =>
  readPng((await server.call('browser_take_screenshot')).$image.data).boxOf(colour);
let outline: string;

beforeAll(async () => {
  const url = site.page(`<!doctype html><body style="height:3000px">
      <div id="box" style="position:absolute;left:100px;top:300px;width:50px;height:20px"></div>
      <p id="firm" style="outline:none !important">Firm</p><iframe srcdoc="<button>Inner</button>"></iframe>
      <script>onload = () => {
        window.changes = 0;
        new MutationObserver(() => changes++).observe(document, { subtree: true, childList: true, attributes: true });
      }</script>`);
  await server.call('browser_navigate', { url });
  await vi.waitUntil(async () => (await evaluate('window.changes')) === 0, 60_000);
  outline = (await server.call('browser_snapshot')).$text;
});

it('shows in screenshots, follows scrolling and changes no node', async () => {
  const html = await evaluate('document.documentElement.outerHTML');
  expect(await server.call('browser_highlight', { target: '#box' })).toEqual({
    highlighted: true,
    selector: '#box',
    applied: { outline: '3px solid #ff00ff', 'outline-offset': '2px', 'background-color': 'rgba(255,255,0,0.2)' },
  });
  expect(await boxOf(MAGENTA)).toEqual({ x: 95, y: 295, width: 60, height: 30 });
  await evaluate('scrollTo(0, 200)');
  expect(await boxOf(MAGENTA)).toMatchObject({ x: 95, y: 95 });
  expect(await evaluate('scrollTo(0, 0); return [changes, document.documentElement.outerHTML]')).toEqual([0, html]);
  expect(await server.call('browser_hide_highlight', { target: '#box' })).toEqual({ cleared: 1 });
  expect(await boxOf(MAGENTA)).toBeUndefined();
});

it('takes a style in place of the last, and clears all frames', async () => {
  await server.call('browser_highlight', { target: '#box' });
  await server.call('browser_highlight', { target: '#box', style: { backgroundColor: '#00f' } });
  expect([await boxOf(0x0000ff), await boxOf(MAGENTA)]).toEqual([{ x: 100, y: 300, width: 50, height: 20 }, undefined]);
  await server.call('browser_highlight', { target: refOf(outline, 'button "Inner"') });
  expect(await boxOf(MAGENTA)).toBeDefined();
  expect(await server.call('browser_hide_highlight')).toEqual({ cleared: 2 });
  expect(await boxOf(MAGENTA)).toBeUndefined();
});

it('says when there is no match, the style is bad or the page overrides it', async () => {
  expect(await server.call('browser_highlight', { target: '#none' })).toEqual({
    highlighted: false,
    selector: '#none',
  });
  const bad = await server.fail('browser_highlight', { target: '#box', style: { color: 'red; top: 0' } });
  expect(bad.code).toBe('invalid_argument');
  expect((await server.call('browser_highlight', { target: '#firm' })).note).toContain('No effect from outline:');
});
