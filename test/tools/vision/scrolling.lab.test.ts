import { describe, expect, it } from 'vitest';
import { useSite } from '../../harness/browsing.js';
import { OPT_IN_ARGS, useSharedServer } from '../../harness/shared-server.js';

const server = useSharedServer(OPT_IN_ARGS);
const site = useSite();
const otherSite = useSite();

const evaluate = async (script: string) => (await server.call('browser_evaluate', { script })).result;
async function open(html: string) {
  await server.call('browser_navigate', { url: site.page(`<!doctype html><body style="margin:0">${html}`) });
  await expect.poll(() => evaluate('document.readyState'), { timeout: 60_000 }).toBe('complete');
}

const CLOTH = '<div style="height:9000px;width:9000px"></div>';
const RULES = 'Shut the gate.\n'.repeat(120);

describe('browser_scroll', () => {
  it.each([
    ['a text area', `<textarea id=box rows=6>${RULES}</textarea>`, 'y'],
    ['a wide text area', `<textarea id=box wrap=off>${'gate '.repeat(200)}</textarea>`, 'x'],
    ['a list box', `<select id=box size=4>${'<option>Gate'.repeat(120)}</select>`, 'y'],
    ['a line of text', `<input id=box value="${'gate '.repeat(200)}">`, 'x'],
  ])('scrolls %s to its end, and not the page', async (_, html, axis) => {
    await open(html + CLOTH);
    const scroll = (pixels) => server.call('browser_scroll', { target: '#box', [`delta_${axis}`]: pixels });
    expect(await scroll(200)).toMatchObject({ [`scroll${axis.toUpperCase()}`]: 200, at_end: false });
    expect(await evaluate('[box.scrollTop + box.scrollLeft, scrollX + scrollY]')).toEqual([200, 0]);
    expect((await scroll(50_000)).at_end).toBe(true);
  });

  it('takes a text area for the main pane of a page that has no other', async () => {
    await open(`<textarea id=box rows=20 cols=60>${RULES}</textarea>`);
    expect(await server.call('browser_scroll', { delta_y: 200 })).toMatchObject({ scrollY: 200, at_end: false });
  });
});

describe('browser_mouse_wheel', () => {
  const turn = (delta_x, delta_y, at = {}) => server.call('browser_mouse_wheel', { delta_x, delta_y, ...at });
  const CORNER = { x: 20, y: 20 };

  it('scrolls the whole distance, and says so when the end comes first', async () => {
    await open(CLOTH);
    expect(await turn(0, 3000)).toEqual({ delta_x: 0, delta_y: 3000 });
    expect(await turn(4000, -2000)).toEqual({ delta_x: 4000, delta_y: -2000 });
    expect(await evaluate('[scrollX, scrollY]')).toEqual([4000, 1000]);
    expect(await turn(0, -5000)).toMatchObject({ moved_x: 0, moved_y: -1000, note: expect.stringContaining('end') });
    expect(await turn(0, -100)).toMatchObject({ moved_x: 0, moved_y: 0, note: expect.stringContaining('Nothing') });
  });

  it.each([
    ['a pane', `<div id=box style="height:100px;overflow:auto;scroll-behavior:smooth">${CLOTH}</div>`],
    ['a text area', `<textarea id=box rows=6>${RULES}</textarea>`],
    ['a list box', `<select id=box size=4>${'<option>Gate'.repeat(120)}</select>`],
  ])('moves %s under the pointer all the way, and not the page behind it', async (_, html) => {
    await open(html + CLOTH);
    expect(await turn(0, 1000, CORNER)).toEqual({ delta_x: 0, delta_y: 1000 });
    expect(await evaluate('[box.scrollTop, scrollY]')).toEqual([1000, 0]);
    const { moved_y } = await turn(0, 50_000, CORNER);
    expect(await evaluate('[box.scrollTopMax - 1000, scrollY]')).toEqual([moved_y, 0]);
  });

  it("moves another site's frame, and the page around a frame that does not scroll", async () => {
    const tell = `<script>onscroll = () => top.postMessage(scrollY, '*')</script>`;
    await open(`<script>var inner; onmessage = ({ data }) => (inner = data)</script>
      <iframe src="${otherSite.page(`<!doctype html>${CLOTH}${tell}`)}"></iframe><iframe srcdoc=Short></iframe>${CLOTH}`);
    expect(await turn(0, 2000, CORNER)).toEqual({ delta_x: 0, delta_y: 2000 });
    await expect.poll(() => evaluate('[inner, scrollY]')).toEqual([2000, 0]);
    const { moved_y = 3000 } = await turn(0, 3000, { x: 400, y: 50 });
    expect(await evaluate('scrollY')).toBe(moved_y);
  });

  it('leaves a page that takes the wheel to itself, and says so', async () => {
    await open(`<div id=map style="height:90px" onwheel="event.preventDefault(); turns.push(event.deltaY)"></div>
      <div id=box style="height:90px;overflow:auto" onwheel="event.preventDefault(); scrollTop += 30">${CLOTH}</div>
      ${CLOTH}<script>var turns = []</script>`);
    const note = expect.stringContaining('took the wheel');
    expect(await turn(0, 2000, CORNER)).toEqual({ delta_x: 0, delta_y: 2000, note });
    expect(await turn(0, 2000, { x: 20, y: 110 })).toMatchObject({ moved_y: 30, note });
    expect(await evaluate('[turns.length, box.scrollTop, scrollY]')).toEqual([1, 30, 0]);
  });
});
