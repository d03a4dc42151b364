import { expect, it } from 'vitest';
import { useBrowsing } from '../harness/browsing.js';

const { server, show, evaluate } = useBrowsing();

it.each([
  ['small', 0],
  ['large', 1500],
])('finds an element of a %s page by any words that the outline shows for it', async (_size, paragraphs) => {
  await show(`<meta charset=utf-8><style>#drawn::before { content: "Hoist" } #next::after, i::before { content: "›" } img { width: 9px; height: 9px }</style>
    <button id=drawn></button> <a id=next href=#>Next</a> <a href=#>Next steps</a> <button id=split>Save <i></i> draft</button>
    <a id=cart href=#><img src=data:, alt=Cart> 3 items</a> <button id=svg><svg width=9 height=9><title>Anchor</title></svg></button>
    <button id=labelled aria-labelledby=tip>x</button><span id=tip hidden>Cast off</span> <input id=field placeholder="Search the harbour">
    <button id=shy>Water&shy;wheel</button> <button id=water>H<sub>2</sub>O</button> <button id=price><s>90</s> 60</button>
    <p>Ahoy</p><button id=twice>Ahoy ahoy</button> <input id=send type=submit value="Send word"> <button id=icon>🙂 Smile</button>
    <select><option>Oats</select> <span id=oats>Oats</span> <ol><li id=item>Moor</ol>
    <table><tr id=row><td>Tea<td>7</tr><tr><td>Rum<td>9</table> <div role=grid><div role=row id=bare>Bare row</div></div>
    <div id=menu>Cargo <ul hidden>${'<li>Cargo by barge'.repeat(50)}</ul></div>
    <p>Twin</p>${'<p>Filler text'.repeat(paragraphs)}<p><b>Tw</b>in</p><p hidden>Twin</p>`);
  const targets = {
    Hoist: 'drawn',
    '"Next"': 'next',
    '"Next›"': 'next',
    '"Save draft"': 'split',
    '"Cart 3 items"': 'cart',
    '"3 items"': 'cart',
    Anchor: 'svg',
    'Cast off': 'labelled',
    'the harbour': 'field',
    '"waterwheel"': 'shy',
    '"H_(2)O"': 'water',
    '"H2O"': 'water',
    '"90 60"': 'price',
    'ahoy ahoy': 'twice',
    '"Send word"': 'send',
    '🙂': 'icon',
    Oats: 'oats',
    '"Moor"': 'item',
    '1. Moor': 'item',
    'Tea 7': 'row',
    'Bare row': 'bare',
    Cargo: 'menu',
    Twin: 2,
  };
  const found = {};
  for (const words of Object.keys(targets)) {
    const { count, first } = await server.call('browser_find_selector', { selector: `text=${words}` });
    found[words] = count === 1 ? first.id : count;
  }
  expect(found).toEqual(targets);
  await server.call('browser_click', { target: 'text=Hoist' });
  expect(await evaluate('return document.activeElement.id')).toBe('drawn');
});
