import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { ensureAptPackages } from '../../harness/lab.js';
import { useSite } from '../../harness/browsing.js';
import { OPT_IN_ARGS, useSharedServer } from '../../harness/shared-server.js';
import { readPng } from '../../harness/pixels.js';

const server = useSharedServer(OPT_IN_ARGS);
const site = useSite();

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
