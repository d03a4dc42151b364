import { describe, expect, it } from 'vitest';
import { refOf } from '../../harness/server.js';
import { DOT, useReaders } from './readers.js';

const { server, show, outlineOf, text, tables, evaluate } = useReaders();

describe('the controls of the outline', () => {
  it('outline: the remove icon inside a button has no ref', async () => {
    const outline = await show(
      '<div role="button" tabindex="0">red <svg class="remove" width="14" height="14" aria-hidden="true" style="cursor:pointer" onclick="this.parentNode.remove()"><circle cx="7" cy="7" r="7"/></svg></div>',
    );
    expect(outline).toMatch(/^button "red" \[ref=e\d+\]\n {2}clickable \[ref=e\d+\] \[hint="remove"\]$/);
    await server.call('browser_click', { target: refOf(outline, 'clickable') });
    expect(await text()).toBe('');
  });

  it('outline: icon-only controls cannot be told apart', async () => {
    expect(
      await outlineOf(`<style>span,i{cursor:pointer;display:inline-block;width:20px;height:20px}</style>
        <span class="prev-month"></span> March <span class="next-month"></span>
        <button class="btn btn-primary"><i class="fa fa-trash"></i></button><input name=coupon>`),
    ).toEqual([
      'clickable [hint="prev-month"]',
      '"March"',
      'clickable [hint="next-month"]',
      'button [hint="trash"]',
      'textbox [hint="coupon"]',
    ]);
  });

  it('outline: lists options in a box of no size, which a click then refuses', async () => {
    expect(
      await outlineOf(
        '<div role="listbox" style="width:0;height:0;overflow:hidden"><div role="option">Oslo</div></div><div style="cursor:pointer">Oslo</div>',
      ),
    ).toEqual(['clickable "Oslo"']);
  });

  it('outline: lists focus guards and shadow fields that nobody can see or use', async () => {
    expect(
      await outlineOf(
        '<div tabindex="0"></div><button>Age</button><input aria-hidden="true" tabindex="-1" value="20" style="opacity:0;pointer-events:none;position:absolute"><div tabindex="0"></div>',
      ),
    ).toEqual(['button "Age"']);
  });

  it('leaves out closed panels and decoys, and keeps what a person can reach', async () => {
    expect(
      await outlineOf(`<div style="position:absolute;left:-10000px"><button>Smiley</button><input aria-label=Decoy></div>
        <input name=trap style="opacity:0;position:absolute;z-index:-1">
        <div style="position:absolute;left:0;width:200px;transform:translateX(-100%)"><button>Drawer</button></div>
        <div style="height:0;overflow:hidden"><button>Folded</button><button style="position:fixed;top:200px">Escaped</button></div>
        <div style="width:1px;height:1px;border:1px solid;overflow:hidden"><button>Bordered</button><button>Picker</button></div>
        <div style="position:absolute;left:-10000px;width:20px;overflow:hidden"><button>Narrow</button><button>Picker</button></div>
        <label><input type=checkbox style="opacity:0;position:absolute;width:0;height:0"> Styled</label>
        <button style="opacity:0">On hover</button>
        <div style="height:20px;overflow:auto"><p style="height:500px"></p><button>Further down</button></div>`),
    ).toEqual(['button "Escaped"', 'checkbox "Styled"', 'button "On hover" [unseen]', 'button "Further down"']);
  });

  it('keeps the meaning of labels, legends and captions', async () => {
    expect(
      await outlineOf(`<style>.old{text-decoration:line-through}</style><fieldset><legend>10<sup>3</sup> m</legend>
        <label><input type=radio><span class=old>90</span><span>60</span></label></fieldset>
        <label>Port <input aria-label=Port></label><input title="[F]" placeholder=Search>`),
    ).toEqual(['group "10^3 m"', '  radio "90 60"', '  "90" [struck]', 'textbox "Port"', 'textbox "Search"']);
  });

  it('marks what is inert, unless a dialog makes it so', async () => {
    const inert = '<div inert><button>Next</button></div>';
    expect(await outlineOf(inert)).toEqual(['button "Next" [inert]']);
    expect(await outlineOf(`${inert}<div role=dialog>Sure?</div>`)).toContain('button "Next"');
  });

  it('says how many options a virtual list holds', async () => {
    expect(await outlineOf('<div role=listbox><div role=option aria-setsize=500>Oslo</div></div>')).toEqual([
      'listbox [1 of 500 options]',
      '  option "Oslo"',
    ]);
  });

  it('lists the areas of an image map as links', async () => {
    expect(
      await outlineOf(`<img src="${DOT}" width=300 height=200 usemap=#m alt=Chart>
        <map name=m><area shape=rect coords="0,0,100,100" href=/west alt="West pier"><area shape=circle coords="250,150,40" href=/east></map>`),
    ).toEqual(['img "Chart"', 'link "West pier"', 'link [url="/east"]']);
  });

  it('lists a document in design mode as a text box', async () => {
    await show('<iframe id=f title=Message srcdoc="Hello"></iframe>');
    await evaluate('f.contentDocument.designMode = "on"');
    expect((await server.call('browser_snapshot')).$text).toMatch(/\n {2}textbox \[ref=e\d+\] \[value="Hello"\]$/);
  });

  it('marks the option that the arrow keys have reached', async () => {
    await show(`<input id=q role=combobox aria-label=Port aria-activedescendant=b>
      <ul role=listbox><li role=option id=a>Oslo<li role=option id=b>Lima</ul>`);
    await evaluate('q.focus()');
    expect((await server.call('browser_snapshot')).$text).toMatch(
      /"Oslo" \[ref=e\d+\]\n.*"Lima" \[ref=e\d+\] \[active\]$/,
    );
  });
});

describe('text that nobody can see', () => {
  it('marks a faded or folded message as unseen, and no wait takes it for shown', async () => {
    expect(
      await outlineOf(`<button>Pay</button><div id=ok style="opacity:0;pointer-events:none;position:fixed;top:0">Payment accepted</div>
        <hr><p>Total</p><div style="max-height:0;overflow:hidden">Card declined</div>`),
    ).toEqual(['button "Pay"', '"Payment accepted" [unseen]', '"Total"', '"Card declined" [unseen]']);
    const failure = await server.fail('browser_wait_for', { text: 'Payment accepted', timeout: 0.2 });
    expect(failure).toMatchObject({ code: 'timeout', error: expect.stringContaining('nobody can see it') });
    await server.call('browser_wait_for', { text_gone: 'Card declined' });
    await evaluate('ok.style.opacity = 1');
    await server.call('browser_wait_for', { text: 'Payment accepted', timeout: 60 });
  });

  it('tells hidden text from text that only seems so by its style', async () => {
    await show(`<p style="font-size:0">Tiny <span style="font-size:16px">grown</span></p><p style="color:transparent">Clear</p>
      <p style="color:transparent;background:red;background-clip:text">Painted</p>
      <p style="transform:scale(0)">Shrunk</p><div style="height:0"><p>Overflowing</p></div>`);
    expect((await text()).split(/\n+/)).toEqual([
      '⟦unseen: Tiny⟧ grown',
      '⟦unseen: Clear⟧',
      'Painted',
      '⟦unseen: Shrunk⟧',
      'Overflowing',
    ]);
  });

  it('marks each way of hiding text', async () => {
    const styles = [
      'color:#fff',
      'color:#123;background:#123',
      'text-indent:-9999px',
      'font-size:1px',
      'filter:opacity(0)',
      'clip-path:circle(0)',
      'scale:0',
      'position:relative;left:-9999px',
    ];
    const outline = await outlineOf(styles.map((style) => `<p style="${style}">Hidden<p>Seen`).join(''));
    expect(outline).toEqual(styles.flatMap(() => ['"Hidden" [unseen]', '"Seen"']));
  });

  it('does not take white text over a picture or a dark page for hidden', async () => {
    await show(`<div style="position:relative"><div style="position:absolute;inset:0;background:red"></div><p style="position:relative;color:#fff">Hero</div>
      <p style="color:#fff;background:linear-gradient(red,blue)">Banner<div style="background:#000"><table><td style="color:#fff">Cell</table></div>`);
    expect((await text()).split(/\n+/)).toEqual(['Hero', 'Banner', 'Cell']);
    expect((await tables())[0].rows).toEqual([['Cell']]);
  });

  it('waits for text as any reader spells it', async () => {
    await show('<p style="text-transform:uppercase">Pure H<sub>2</sub>O</p>');
    for (const wanted of ['PURE H', 'Pure H2O', 'H_(2)O']) await server.call('browser_wait_for', { text: wanted });
  });
});
