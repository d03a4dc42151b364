import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { beforeAll, expect, it, vi } from 'vitest';
import { ensureAptPackages } from '../../support/lab.js';
import { refOf, type TestServer } from '../../support/server.js';
import type { Site } from '../../support/sites.js';
import { readPng } from './pixels.js';

const MAGENTA = 0xff00ff;

export function pdfTests(server: TestServer, site: Site) {
  const poppler = (program: string, ...args: string[]) => execFileSync(program, args).toString('latin1');
  const pagesOf = (path: string) =>
    poppler('pdftotext', path, '-')
      .split('\f')
      .slice(0, -1)
      .map((text) => text.trim());
  const save = async (args: object) => (await server.call('browser_pdf_save', args)).path;
  const firstPage = (path: string) =>
    readPng(execFileSync('pdftoppm', ['-png', '-r', '20', '-l', '1', path]).toString('base64'));

  beforeAll(async () => {
    await ensureAptPackages(['poppler-utils']);
    const pages = ['One', 'Two', 'Three'].map(
      (text) => `<p style="break-after:page;height:200px;background:#00f">${text}`,
    );
    await server.call('browser_navigate', { url: site.page(`<!doctype html>${pages.join('')}`) });
  });

  it('holds the text of every page', async () => {
    const { path, bytes } = await server.call('browser_pdf_save');
    expect(path).toMatch(/page-\d+\.pdf$/);
    expect(bytes).toBe(statSync(path).size);
    expect(pagesOf(path)).toEqual(['One', 'Two', 'Three']);
    const whole = firstPage(path);
    expect(whole.width).toBeLessThan(whole.height);
    const half = firstPage(await save({ scale: 0.5 }));
    expect(half.boxOf(0x0000ff).height / whole.boxOf(0x0000ff).height).toBeCloseTo(0.5, 1);
  });

  it('takes ranges, landscape and no background', async () => {
    const path = await save({
      filename: 'part.pdf',
      page_ranges: ['1', '3-'],
      landscape: true,
      print_background: false,
    });
    expect(pagesOf(path)).toEqual(['One', 'Three']);
    const page = firstPage(path);
    expect(page.width).toBeGreaterThan(page.height);
    expect(page.boxOf(0x0000ff)).toBeUndefined();
  });

  it.each([[[]], [['']], [['0']], [['3-1']], [['1,2']]])('refuses the ranges %j', async (page_ranges) => {
    expect((await server.fail('browser_pdf_save', { page_ranges })).code).toBe('invalid_argument');
  });

  it('tells the last page from one past it', async () => {
    expect(pagesOf(await save({ page_ranges: ['3-9'] }))).toEqual(['Three']);
    expect((await server.fail('browser_pdf_save', { page_ranges: ['4'] })).error).toContain('the last page is 3');
  });

  it('writes nothing outside the output folder', async () => {
    expect((await server.fail('browser_pdf_save', { filename: '../x.pdf' })).code).toBe('path_not_allowed');
  });
}

export function highlightTests(server: TestServer, site: Site) {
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
    expect([await boxOf(0x0000ff), await boxOf(MAGENTA)]).toEqual([
      { x: 100, y: 300, width: 50, height: 20 },
      undefined,
    ]);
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
}
