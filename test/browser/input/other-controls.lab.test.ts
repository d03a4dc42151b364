import { describe, expect, it } from 'vitest';
import { useBrowsing, withoutRefs } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';

const { server, show, evaluate } = useBrowsing();
const RECORDER = `<script>var hits = []; addEventListener('click', (e) => { e.preventDefault(); hits.push(e.composedPath().find((each) => each.id)?.id) })</script>`;
const MIDDLE = 'position:absolute;left:140px;top:55px;width:80px;height:30px';
const card = (inner: string) =>
  `<div id=card onclick="" style="cursor:pointer;position:relative;width:360px;height:140px">${inner}</div>`;

async function hitsOf(html: string, target: string) {
  await show(RECORDER + html);
  await server.call('browser_click', { target });
  return evaluate('hits');
}

describe('a click never operates another control', () => {
  it.each([
    ['a button', `Notes <button id=other style="${MIDDLE}">Delete</button>`],
    ['a button that has all of its words', `<button id=other style="${MIDDLE}">Delete</button>`],
    ['a checkbox', `Notes <input id=other type=checkbox style="${MIDDLE}">`],
    ['a frame', `Notes <iframe style="${MIDDLE}"></iframe>`],
    [
      'an element that only listens',
      `Notes <b id=other style="${MIDDLE}">Delete</b><script>other.addEventListener('click', () => {})</script>`,
    ],
    [
      'a button in a shadow root',
      `Notes <p style="${MIDDLE};margin:0"><template shadowrootmode=open><button id=other style="width:100%;height:100%">Delete</button></template></p>`,
    ],
    [
      'a button that shows under the pointer',
      `<style>#card:not(:hover) button{display:none}</style>Notes <button id=other style="${MIDDLE}">Delete</button>`,
    ],
    ['a link that leaves only a rim', `Notes <a id=other href=/x style="position:absolute;inset:4px">Author</a>`],
  ])('in the middle of a card: %s', async (_kind, inner) => {
    expect(await hitsOf(card(inner), '#card')).toEqual(['card']);
  });

  it('in the label of a checkbox, whether it is clicked or filled', async () => {
    const page = `<input type=checkbox id=ok hidden><label for=ok>I accept <a href=/rules>the rules of the allotment society</a> in full</label>`;
    await server.call('browser_click', { target: refOf(await show(page), 'in full"') });
    expect(await evaluate('ok.checked')).toBe(true);
    await server.call('browser_fill_form', { fields: [{ selector: '#ok', value: 'false' }] });
    expect(await evaluate('ok.checked')).toBe(false);
  });

  it('in a branch of a tree', async () => {
    const leaves = [1, 2, 3].map((number) => `<li role=treeitem id=leaf${number}>Leaf ${number}`).join('');
    expect(
      await hitsOf(`<ul role=tree><li role=treeitem id=branch>Branch<ul role=group>${leaves}</ul></ul>`, '#branch'),
    ).toEqual(['branch']);
  });

  it('refuses, and names the control, when no point is free', async () => {
    await show(RECORDER + card('Notes <button style="position:absolute;inset:0">Delete</button>'));
    const { code, error } = await server.fail('browser_click', { target: '#card' });
    expect([code, withoutRefs(error)]).toEqual([
      'element_covered',
      expect.stringMatching(/would press button "Delete"/),
    ]);
    expect(await evaluate('hits')).toEqual([]);
    await server.call('browser_hover', { target: '#card' });
  });

  it.each([
    [
      'a wrapper that it fills',
      '<div id=target onclick="" style="width:90px"><a id=inner href=/x style="display:block">Next</a></div>',
    ],
    ['a cell', '<table><td id=target style="padding:8px"><button id=inner>Buy</button></table>'],
    [
      'a menu item',
      '<div id=target role=menuitem onclick="" style="width:90px;text-align:center"><a id=inner href=/x>Open</a></div>',
    ],
    [
      'a custom element',
      '<x-button id=target><template shadowrootmode=open><button id=inner><slot></slot></button></template>Go</x-button>',
    ],
    ['a combobox', '<div id=target role=combobox style="display:inline-flex"><input id=inner></div>'],
  ])('but presses the control that is all of %s', async (_kind, html) => {
    expect(await hitsOf(html, '#target')).toEqual(['inner']);
  });
});

it('refuses whatever the outline calls disabled', async () => {
  const outline =
    await show(`${RECORDER}<div id=next style="cursor:pointer;display:inline-block"><a role=link aria-disabled=true style="display:block">Next</a></div>
    <div id=odd role=button aria-disabled=disabled>Send</div>`);
  expect(outline.match(/\[disabled\]/g)).toHaveLength(2);
  for (const target of ['#next', '#odd'])
    expect((await server.fail('browser_click', { target })).code).toBe('element_disabled');
  expect(await evaluate('hits')).toEqual([]);
});
