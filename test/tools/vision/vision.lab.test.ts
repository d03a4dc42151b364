import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { useSite } from '../../harness/browsing.js';
import { OPT_IN_ARGS, useSharedServer } from '../../harness/shared-server.js';
import { readPng } from '../../harness/pixels.js';

const at = (left: number, top: number, width: number, height: number) =>
  `position:absolute;box-sizing:border-box;left:${left}px;top:${top}px;width:${width}px;height:${height}px`;

/** Keeps each mouse event, of this document or a frame in it, as "type x,y button" in the top one's `seen`. */
const RECORDER = `<script>
  window.seen = [];
  onmessage = ({ data }) => seen.push(data);
  for (const type of ['mousedown', 'mouseup', 'dblclick', 'contextmenu'])
    addEventListener(type, (e) => top.postMessage(type + ' ' + e.clientX + ',' + e.clientY + ' ' + e.button, '*'));
</script>`;

const server = useSharedServer(OPT_IN_ARGS);
const site = useSite();
const otherSite = useSite();

const open = (html: string) => server.call('browser_navigate', { url: site.page(`<!doctype html>${html}`) });
const evaluate = async (script: string) => (await server.call('browser_evaluate', { script })).result;
const expectSeen = (events: string[]) => expect.poll(() => evaluate('seen'), { timeout: 20_000 }).toEqual(events);
const frameOf = (html: string, style: string) =>
  `<iframe src="${otherSite.page(`<!doctype html>${html}`)}" style="${style}"></iframe>`;
const openLoaded = async (html: string) => {
  await open(html);
  await expect.poll(() => evaluate('document.readyState'), { timeout: 60_000 }).toBe('complete');
};

it('clicks what the screenshot shows, in a scaled frame of another site on a scrolled page', async () => {
  const button = `<button style="${at(40, 60, 20, 20)};border:0;background:#00f" onclick="this.after('Pressed')" aria-label="Blue"></button>`;
  const style = `${at(300, 700, 400, 300)};border:10px solid;padding:6px;transform:scale(.5);transform-origin:0 0`;
  await openLoaded(`${RECORDER}<body style="height:3000px">${frameOf(RECORDER + button, style)}`);
  await evaluate('scrollTo(0, 500)');
  const files = readdirSync(server.outputDir);
  const shot = await server.call('browser_viewport_screenshot');
  const png = readPng(shot.$image.data);
  expect([png.width, png.height]).toEqual(await evaluate('[innerWidth, innerHeight]'));
  expect(shot).toEqual({ width: png.width, height: png.height });
  expect(readdirSync(server.outputDir)).toEqual(files);
  const saved = await server.call('browser_viewport_screenshot', { filename: 'view.png' });
  expect(readFileSync(saved.path, 'base64')).toBe(saved.$image.data);
  expect(png.boxOf(0x0000ff)).toEqual({ x: 328, y: 238, width: 10, height: 10 });

  const clicked = await server.call('browser_mouse_click_xy', { x: 333, y: 243 });
  expect(clicked).toMatchObject({ x: 333, y: 243, button: 'left', clicks: 1 });
  expect(clicked.element).toContain('button "Blue"');
  expect(clicked.$text).toContain('Pressed');
  await expectSeen(['mousedown 50,70 0', 'mouseup 50,70 0']);
});

it('hovers, double-clicks, right-clicks and reports a navigation', async () => {
  const link = `<a href="${site.page('<title>Next</title>')}" style="${at(0, 0, 50, 50)}" onmouseover="this.after('Over')">Go</a>`;
  await open(RECORDER + link);
  await server.call('browser_mouse_click_xy', { x: 200, y: 100, click_count: 2 });
  await server.call('browser_mouse_click_xy', { x: 300, y: 100, button: 'right', click_count: 0 });
  const press = ['mousedown 200,100 0', 'mouseup 200,100 0'];
  await expectSeen([
    ...press,
    ...press,
    'dblclick 200,100 0',
    'mousedown 300,100 2',
    'contextmenu 300,100 2',
    'mouseup 300,100 2',
  ]);

  await evaluate('window.times = []; onclick = () => times.push(performance.now())');
  expect(await server.call('browser_mouse_click_xy', { x: 90, y: 90, click_count: 2, delay: 0.4 })).toMatchObject({
    clicks: 2,
  });
  expect(await evaluate('times[1] - times[0]')).toBeGreaterThan(290);

  const moved = await server.call('browser_mouse_move_xy', { x: 10, y: 10 });
  expect([moved.x, moved.y, moved.$text]).toEqual([10, 10, expect.stringContaining('Over')]);
  expect(await server.call('browser_mouse_click_xy', { x: 10, y: 10 })).toMatchObject({
    navigated: true,
    title: 'Next',
  });
  const outside = await server.fail('browser_mouse_click_xy', { x: 9000, y: 10 });
  expect(outside).toMatchObject({ code: 'invalid_argument', error: expect.stringContaining('viewport') });
});

it('holds a button across calls, in the frame where it went down, and drags', async () => {
  const zones = `<p draggable="true" style="${at(400, 0, 50, 50)}">Card</p>
      <p style="${at(500, 0, 50, 50)}" ondragover="return false" ondrop="this.append('Dropped')">Bin</p>`;
  await openLoaded(RECORDER + zones + frameOf(RECORDER, `${at(100, 100, 200, 200)};border:0`));
  expect(await server.call('browser_mouse_down', { x: 110, y: 120 })).toMatchObject({
    x: 110,
    y: 120,
    button: 'left',
  });
  expect((await server.fail('browser_mouse_click_xy', { x: 1, y: 1 })).code).toBe('button_held');
  expect(await server.call('browser_mouse_up', { x: 350, y: 150 })).toEqual({ x: 350, y: 150, button: 'left' });
  await expectSeen(['mousedown 10,20 0', 'mouseup 199,50 0']);
  expect((await server.call('browser_mouse_up', { x: 1, y: 1 })).note).toContain('not down');

  await evaluate('seen = []');
  await server.call('browser_mouse_down', { x: 10, y: 400, button: 'right' });
  await server.call('browser_mouse_up', { x: 10, y: 400, button: 'right' });
  await expectSeen(['mousedown 10,400 2', 'contextmenu 10,400 2', 'mouseup 10,400 2']);

  await evaluate('seen = []');
  const drag = { start_x: 10, start_y: 400, end_x: 90, end_y: 420, button: 'left' };
  expect(await server.call('browser_mouse_drag_xy', drag)).toMatchObject(drag);
  await expectSeen(['mousedown 10,400 0', 'mouseup 90,420 0']);
  const dropped = await server.call('browser_mouse_drag_xy', { start_x: 420, start_y: 30, end_x: 520, end_y: 30 });
  expect(dropped.$text).toContain('Dropped');
});

it("turns the wheel over the page, a pane and another site's frame", async () => {
  const tall = '<div style="height:5000px"></div>';
  const tell = `<script>onscroll = () => top.postMessage(scrollY, '*')</script>`;
  await openLoaded(`${RECORDER}${tall}<div id="pane" style="${at(0, 0, 100, 100)};overflow:auto">${tall}</div>
      ${frameOf(tall + tell, at(200, 0, 100, 100))}`);
  await server.call('browser_mouse_wheel', { delta_x: 0, delta_y: 50, x: 20, y: 20 });
  await server.call('browser_mouse_wheel', { delta_x: 0, delta_y: 40, x: 220, y: 20 });
  expect(await server.call('browser_mouse_wheel', { delta_x: 0, delta_y: 300 })).toEqual({
    delta_x: 0,
    delta_y: 300,
  });
  expect(await evaluate('[pane.scrollTop, seen.at(-1), scrollY]')).toEqual([50, 40, 300]);
});

it('holds the wheel back for as long as Firefox would drop it in a new document', async () => {
  const script = `return ['minNumTicks', 'minTimeElapsedInMS'].map((name) => Services.prefs.getIntPref('dom.input_events.security.' + name))`;
  const [deafFrames, deafMs] = (await server.call('browser_chrome_evaluate_unsafe', { script })).result;
  await open(`<script>var drawn = 0, stamps = {}; (function count() { drawn++; requestAnimationFrame(count) })();
    onpointermove = onwheel = ({ type, clientX }) => clientX === 33 && (stamps[type] ??= [drawn, performance.now()])</script>`);
  await server.call('browser_mouse_wheel', { delta_x: 0, delta_y: 50, x: 33, y: 33 });
  const [frames, milliseconds] = await evaluate(
    'stamps.wheel.map((value, index) => value - stamps.pointermove[index])',
  );
  expect(frames).toBeGreaterThanOrEqual(deafFrames);
  // The page's clock moves in steps of a frame.
  expect(milliseconds).toBeGreaterThanOrEqual(deafMs - 17);
});

it('types at the focus inside a frame, echoes no password and does not paste', async () => {
  const form = `<form onsubmit="top.postMessage(a.value + '|' + b.value, '*'); return false">
      <input id="a" value="x" aria-label="Name" style="${at(0, 0, 100, 30)}"><input id="b" type="password"><button>Send</button><button>Drop</button></form>`;
  await openLoaded(RECORDER + frameOf(form, `${at(0, 0, 400, 200)};border:0`));
  await server.call('browser_mouse_click_xy', { x: 90, y: 15 });
  const name = await server.call('browser_keyboard_type', { text: 'Zoë <b>', press: 'Tab' });
  expect(name).toMatchObject({ typed: 'Zoë <b>', focused: expect.stringContaining('textbox "Name"') });
  const password = await server.call('browser_keyboard_type', { text: 'canary', press: 'Enter' });
  expect(JSON.stringify(password.$raw)).not.toContain('canary');
  expect(password.pressed_button).toContain('button "Send"');
  await expectSeen(['xZoë <b>|canary']);
  expect((await server.fail('browser_keyboard_type', { text: '', press: 'Control+V' })).code).toBe('clipboard_refused');
});

it('neither clicks, shows nor prints a frame that the path policy refuses', async () => {
  const [outside, inside] = [join(server.home, 'canary.html'), join(server.outputDir, 'framing.html')];
  writeFileSync(outside, '<button>canary</button>');
  const framed = join(server.outputDir, 'framed.html');
  writeFileSync(framed, '<button>canary</button>');
  writeFileSync(inside, '<body>');
  await server.call('browser_navigate', { url: pathToFileURL(inside).href });
  await evaluate(
    `await new Promise((onload) => document.body.append(Object.assign(document.createElement('iframe'), { src: 'framed.html', onload })))`,
  );
  // The browser loads no forbidden file, so this one becomes forbidden once it is open.
  rmSync(framed);
  symlinkSync(outside, framed);
  expect((await server.fail('browser_mouse_click_xy', { x: 30, y: 30 })).code).toBe('path_not_allowed');
  expect((await server.fail('browser_viewport_screenshot')).code).toBe('path_not_allowed');
  expect((await server.fail('browser_pdf_save')).code).toBe('path_not_allowed');
});

it('resizes to a letterboxed size, and goes back at a new identity', async () => {
  await open('<p>Size');
  const size = () => evaluate('[innerWidth, innerHeight]');
  const first = await size();
  const resized = await server.call('browser_resize', { width: 999, height: 475 });
  expect(resized).toEqual({ width: 800, height: 450, requested: { width: 999, height: 475 } });
  expect(await size()).toEqual([800, 450]);
  await server.call('tor_new_identity');
  await open('<p>Size');
  await expect.poll(size, { timeout: 20_000 }).toEqual(first);
});

it('leaves time between the keys when it types slowly', async () => {
  await open('<input autofocus onkeydown="(window.times ??= []).push(performance.now())">');
  await server.call('browser_click', { target: 'input' });
  await server.call('browser_keyboard_type', { text: 'twenty letters long.', slowly: true });
  // Tor Browser's clock is coarse, so the 19 pauses of 30 ms may read as less.
  expect(await evaluate('times.at(-1) - times[0]')).toBeGreaterThan(450);
});
