import { describe, expect, it } from 'vitest';
import { useBrowsing, withoutRefs } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';

const { server, show, evaluate } = useBrowsing({
  '/more': 'ok',
  '/in': `<button onclick="this.textContent = 'Booked'">Book</button>`,
  '/long': '<p style="height:3000px">Long</p>',
});
const click = (target) => server.call('browser_click', { target });
const refusal = async (target) => withoutRefs((await server.fail('browser_click', { target })).error);
const RECORDER = `<script>var hits = []; addEventListener('click', (e) => { e.preventDefault(); hits.push(e.target.closest('[id]')?.id) })</script>`;
const DOT = 'data:image/gif;base64,R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==';

describe('clicks', () => {
  it('click: misses a button that an animated neighbour is pushing, and says clicked', async () => {
    await show(
      `${RECORDER}<div id=gap></div><button id=send onpointerover="if (growth.playState === 'running') growth.currentTime += 400">Send</button>`,
    );
    await evaluate(
      `void (window.growth = gap.animate({ height: ['0px', '400px'] }, { duration: 1000, fill: 'forwards' }))`,
    );
    await click('#send');
    expect(await evaluate('[hits, growth.playState]')).toEqual([['send'], 'finished']);
  });

  it('keeps a press from what has taken the place of its element, and aims again', async () => {
    await show(
      `${RECORDER}<button id=wipe hidden style="width:200px">Delete all</button><button id=save onpointerover="wipe.hidden = false">Save</button>`,
    );
    await click('#save');
    expect(await evaluate('hits')).toEqual(['save']);
  });

  it('says when the element left between press and release', async () => {
    await show(`<button onmousedown="style.marginLeft = '300px'">Shy</button>`);
    expect((await click('button')).note).toContain('moved away before the release');
  });

  it('clicks each shape of area in an image map', async () => {
    await show(`${RECORDER}<p style="height:2000px"></p><img src="${DOT}" width=300 height=200 usemap=#m><map name=m>
      <area id=west coords="0,0,100,100" href=/w alt=West><area id=east shape=circle coords="250,150,40" href=/e alt="East pier">
      <area id=hook shape=poly coords="110,0,200,0,200,20,130,20,130,90,110,90" href=/h><area id=sea shape=default href=/s></map>`);
    for (const target of ['#west', 'text=East pier', '#hook', '#sea']) await click(target);
    expect(await evaluate('hits')).toEqual(['west', 'east', 'hook', 'sea']);
  });

  it('reaches controls that have no size of their own', async () => {
    await show(`${RECORDER}<style>#drawn::after { content: ''; position: absolute; inset: 0 }</style>
      <p><a id=flat href=/x style="display:contents">Flat</a><p style="position:relative;height:40px"><a id=drawn href=/x></a>
      <p><button id=outer><span id=caption style="pointer-events:none">Go</span></button>
      <p><input id=tick type=checkbox style="appearance:none;width:0;height:0;margin:0"><label id=label for=tick>Tick</label>`);
    for (const target of ['#flat', '#drawn', '#caption', '#tick']) await click(target);
    expect(await evaluate('hits')).toEqual(['flat', 'drawn', 'outer', 'label']);
  });

  it('clicks in the page that an <object> holds', async () => {
    const outline = await show('<object data=/in type=text/html width=500 height=200></object>');
    expect((await click(refOf(outline, 'button "Book"'))).$text).toContain('Booked');
  });

  it('click: a component whose inner button is disabled is reported as clicked', async () => {
    await show(
      '<x-button id=no><template shadowrootmode=open><button disabled><slot></slot></button></template>Pay</x-button>',
    );
    expect(await refusal('#no')).toContain('is disabled');
  });

  it('click: a link switched off with pointer-events is said to be covered by its own parent', async () => {
    await show('<ul><li><a id=off href=#x style="pointer-events:none">Archive</a></ul>');
    expect(await refusal('#off')).toContain('link "Archive" is disabled');
  });

  it('unfolds the menus around a link, and says which', async () => {
    await show(`${RECORDER}<style>li ul { display: none } li:hover > ul { display: block }</style><p>Read about tides here</p>
      <details><summary id=more>More</summary><a id=fees href=/x>Fees</a></details>
      <button id=menu aria-expanded=false aria-controls=items onclick="items.hidden = false">Menu</button><p id=items hidden><a id=help href=/x>Help</a></p>
      <ul><li><a href=/x>Sea</a><ul><li><a href=/x>Water</a><ul><li><a id=tides href=/x>Tides</a></ul></ul></ul>
      <script>more.onclick = (e) => e.stopPropagation()</script>`);
    const unfolded = [];
    for (const text of ['Tides', 'Help', 'Fees'])
      unfolded.push(withoutRefs((await click(`text=${text}`)).unfolded.join()));
    expect(unfolded).toEqual(['link "Sea",link "Water"', 'button "Menu"', 'button "More"']);
    expect(await evaluate('hits')).toEqual(['tides', 'menu', 'help', 'fees']);
  });
});

describe('drags', () => {
  const drag = (start, end) => server.call('browser_drag', { start, end });
  const LOG = `<script>var log = []; for (const type of ['dragstart', 'drop', 'dragend', 'click']) addEventListener(type, () => log.push(type))</script>`;

  it('drag: an item that becomes draggable when pressed gets a real dragstart, but no drop or dragend', async () => {
    await show(`${LOG}<p id=card onpointerdown="draggable = true" ondragstart="setTimeout(() => (window.active = true))">Card</p><p id=wall>Wall</p>
      <div id=bin ondragover="if (window.active) event.preventDefault()" ondrop="this.append(card)">Bin</div>`);
    expect((await drag('#card', '#wall')).note).toBe('Nothing at the end accepted the drop.');
    expect((await drag('#card', '#bin')).note).toBeUndefined();
    expect(await evaluate('[card.parentElement.id, log.join()]')).toEqual([
      'bin',
      'dragstart,dragend,dragstart,drop,dragend',
    ]);
  });

  it('serves a library that polls the pointer, on an item that is a link', async () => {
    await show(`<a id=card href=/x onmousedown="event.preventDefault(); timer = setInterval(() => (over = document.elementFromPoint(...at).id), 50)">Card</a>
      <p id=bin>Bin</p><script>var at, over, timer, dropped; onmousemove = (e) => (at = [e.clientX, e.clientY]);
      onmouseup = () => { clearInterval(timer); dropped = over }</script>`);
    await drag('#card', '#bin');
    expect(await evaluate('dropped')).toBe('bin');
  });

  it('lets go past the middle, where a sorted list gives up the place', async () => {
    await show(`<p id=one>One<p id=two style="height:40px">Two<script>var past = [];
      onmouseup = ({ target, clientY }) => { const { y, height } = target.getBoundingClientRect(); past.push(Math.sign(clientY - y - height / 2)) }</script>`);
    await drag('#one', '#two');
    await drag('#two', '#one');
    expect(await evaluate('past')).toEqual([1, -1]);
  });

  it('ends the drag when its destination goes', async () => {
    await show(`${LOG}<p id=card draggable=true ondragstart="bin.remove()">Card</p><p id=bin>Bin</p>`);
    expect((await server.fail('browser_drag', { start: '#card', end: '#bin' })).code).toBe('stale_ref');
    await click('#card');
    expect(await evaluate('log')).toEqual(['dragstart', 'dragend', 'click']);
  });
});

describe('scrolling', () => {
  const scroll = (input) => server.call('browser_scroll', input);

  it('scroll: a grid whose pane is inside it is not scrolled, and at_end is true', async () => {
    await show(
      `<div role=grid id=grid><div role=row>Name</div><div id=pane style="height:90px;overflow:auto"><p style="height:15000px"></div></div>`,
    );
    expect(await scroll({ target: '#grid', delta_y: 300 })).toMatchObject({ scrollY: 300, at_end: false });
    expect(await evaluate('pane.scrollTop')).toBe(300);
  });

  it('claims the end of a feed only once scrolling loads no more', async () => {
    await show(`<div id=feed></div><div id=end>.</div><script>let n = 0;
      const add = () => { for (let i = 0; i < 20 && n < 40; i++) feed.insertAdjacentHTML('beforeend', '<p style="height:80px">Post ' + ++n) };
      add(); new IntersectionObserver(([seen]) => seen.isIntersecting && fetch('/more').then(add)).observe(end)</script>`);
    const first = await scroll({ delta_y: 5000 });
    expect([first.at_end, first.$text]).toEqual([false, expect.stringContaining('Post 40')]);
    expect((await scroll({ delta_y: 5000 })).at_end).toBe(true);
  });

  it('turns the wheel where the page scrolls by itself, and claims no end that it cannot know', async () => {
    await show(`<div id=code style="height:90px;overflow:hidden" onwheel="event.preventDefault(); innerText = 'Line ' + event.deltaY">Line 0</div>
      <div id=slim style="height:90px;overflow:hidden" onwheel="event.preventDefault(); scrollTop += event.deltaY"><p style="height:400px"></div>
      <div id=card style="overflow:hidden">Card</div><p style="height:3000px">`);
    const drawn = await scroll({ target: '#code', delta_y: 120 });
    expect(drawn).toMatchObject({ at_end: false, note: expect.stringContaining('scrolls this itself') });
    expect(drawn.$text).toMatch(/Line [1-9]/);
    expect(await scroll({ target: '#slim', delta_y: 9000 })).toMatchObject({
      at_end: true,
      pane: expect.stringContaining('#slim'),
    });
    expect((await scroll({ target: '#card', delta_y: 70 })).scrollY).toBe(70);
    expect(await evaluate('scrollY')).toBe(70);
  });

  it('finds a pane that is off centre, sideways, upside down or in a frame', async () => {
    await show(
      `<div id=side style="width:200px;height:300px;overflow:auto;display:flex;flex-direction:column-reverse"><p style="flex:0 0 2000px;width:900px"></div>`,
    );
    expect(await scroll({ delta_y: -100 })).toMatchObject({
      scrollY: -100,
      at_end: false,
      at_start: false,
      pane: expect.stringContaining('#side'),
    });
    expect(await scroll({ delta_y: 100 })).toMatchObject({ scrollY: 0, at_end: true });
    expect(await scroll({ delta_x: 100 })).toMatchObject({ scrollX: 100, at_end: false });
    await show('<iframe src=/long></iframe>');
    expect(await scroll({ delta_y: 200 })).toMatchObject({ scrollY: 200, at_end: false });
    await show('<p>Short</p>');
    expect(await scroll({ delta_y: 200 })).toMatchObject({ at_end: true, note: 'Nothing here scrolls that way.' });
  });
});
