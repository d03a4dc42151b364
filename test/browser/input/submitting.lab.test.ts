import { describe, expect, it } from 'vitest';
import { useBrowsing, withoutRefs } from '../../harness/browsing.js';

const { server, site, show, evaluate } = useBrowsing({ '/sent': '<p>Thank you</p>' });
const submit = (values, how: object = { submit: true }) =>
  server.call('browser_fill_form', {
    fields: Object.entries(values).map(([name, value]) => ({ selector: `[name=${name}]`, value })),
    ...how,
  });
const type = (text, how: object = { submit: true }) =>
  server.call('browser_type', { target: '[name=who]', text, ...how });

it.each([
  '<select name=last><option>3<option>4</select><button>Send</button>',
  '<input type=range name=last>',
  '<textarea name=last></textarea><input type=submit>',
])('submits a form that ends in %s', async (end) => {
  await show(`<form action=/sent><input name=who>${end}</form>`);
  expect((await submit({ who: 'me', last: '4' })).url).toBe(site.url('/sent?who=me&last=4'));
});

it('says when there is nowhere to submit from', async () => {
  await show('<form action=/sent><select name=n><option>3<option>4</select></form>');
  expect((await submit({ n: '4' })).note).toContain("Click the form's button");
});

it('does not submit fields that the page changed after they were filled', async () => {
  await show(`<form action=/sent><input name=zip onblur="value = ''"><input name=pin type=password onblur="value = value.slice(1)">
    <input name=sum onblur="value += '.00'"><select name=region><option>None<option>North</select>
    <input name=land oninput="region.selectedIndex = 0"><button>Send</button></form>`);
  const note = 'The page changed this field after it was filled.';
  const reply = await submit({ zip: '123', pin: 'canary', sum: '12', region: 'North', land: 'Peru' });
  expect(reply.differing).toEqual([
    { selector: '[name=zip]', holds: '', note },
    { selector: '[name=pin]', holds: '[hidden]', note },
    { selector: '[name=sum]', holds: '12.00' },
    { selector: '[name=region]', holds: 'None', note },
  ]);
  expect([reply.navigated, reply.note]).toEqual([undefined, expect.stringContaining('not pressed')]);
});

it('names the field for which the browser did not send a form, each time', async () => {
  await show('<form action=/sent><input name=who><input aria-label=Mail required><button><b>Send</b></button></form>');
  const replies = [
    await submit({ who: 'me' }),
    await server.call('browser_click', { target: 'b' }),
    await server.call('browser_press_key', { key: 'Enter' }),
  ];
  for (const { note } of replies) expect(note).toMatch(/did not send the form.*textbox "Mail".*fill out/);
});

it('takes no form for refused that the page sent and emptied', async () => {
  await show(`<form onsubmit="event.preventDefault(); sent.push(task.value); task.value = ''; task.focus()">
    <input name=task required></form><script>var sent = []</script>`);
  expect((await submit({ task: 'Moor' })).note).toBeUndefined();
  expect(await evaluate('sent')).toEqual(['Moor']);
});

describe('a form with several buttons', () => {
  const BUTTONS = '<button name=act value=close>Close</button><button name=act value=say>Comment</button>';
  const FORM = `<form id=f action=/sent><input name=who>${BUTTONS}</form>`;
  const outcomeOf = ({ pressed_button, url }) => [
    pressed_button && withoutRefs(pressed_button),
    url && new URL(url).search,
  ];

  it('names the button that sent the form, and lets submit_with choose another', async () => {
    const form = `<form action=/sent><textarea name=who></textarea>${BUTTONS}</form>`;
    await show(form);
    expect(outcomeOf(await submit({ who: 'me' }))).toEqual(['button "Close"', '?who=me&act=close']);
    await show(form);
    const chosen = await submit({ who: 'me' }, { submit_with: 'text=Comment' });
    expect(outcomeOf(chosen)).toEqual(['button "Comment"', '?who=me&act=say']);
  });

  it.each([
    ['outside the form', `<button form=f name=act value=out>Out</button>${FORM}`, 'button "Out"', 'act=out&who=me'],
    ['an image', FORM.replace('<button', '<input type=image alt=Map><button'), 'button "Map"', 'who=me&x=0&y=0'],
    [
      'hidden',
      FORM.replace('<button', '<input type=submit name=act value=Drop hidden><button'),
      'hidden button "Drop"',
      'who=me&act=Drop',
    ],
  ])('names a default button that is %s', async (_, html, name, sent) => {
    await show(html);
    expect(outcomeOf(await type('me'))).toEqual([name, `?${sent}`]);
  });

  it('names the button for a key too, also when it asks first, and not where there is only one', async () => {
    await show(FORM.replace('<button', `<button onclick="return confirm('Sure?')"`));
    await type('me', {});
    const asked = await server.call('browser_press_key', { key: 'Enter' });
    await server.call('browser_handle_dialog', { accept: false });
    expect(outcomeOf(asked)).toEqual(['button "Close"', undefined]);
    await show('<form action=/sent><input name=who><button type=button>Help</button><button>Send</button></form>');
    expect(outcomeOf(await type('me'))).toEqual([undefined, '?who=me']);
  });

  it('names the button that the page pressed in its place, or none', async () => {
    await show(`${FORM}<script>f.onsubmit = () => false;
      f.onkeydown = ({ key }) => key !== 'Enter' || (f.who.value === 'me' && f.act[1].click(), false)</script>`);
    expect(outcomeOf(await type('me'))).toEqual(['button "Comment"', undefined]);
    expect(outcomeOf(await type('you'))).toEqual([undefined, undefined]);
  });

  it('says why Enter sent nothing', async () => {
    await show(FORM.replace('<button', '<button disabled'));
    const reply = await type('me');
    expect([reply.note, ...outcomeOf(reply)]).toEqual([
      expect.stringMatching(/"Close".* disabled/),
      undefined,
      undefined,
    ]);
    await show('<form action=/sent><input name=who><input name=where></form>');
    expect((await type('me')).note).toContain('no submit button');
  });

  it('presses submit_with once the text has revealed it, and never that of another form', async () => {
    await show(`<form action=/sent><button>Search</button></form>
      <form action=/sent oninput="late.hidden = false"><input name=who maxlength=3 required><button id=late name=act value=late hidden>Post</button></form>`);
    const refusals = [
      [await type('me', { submit_with: 'text=Search' }), /another form/],
      [await type('me', { submit_with: 'e999999' }), /nothing was submitted.*e999999/],
      [await type('somebody', { submit_with: '#late' }), /only 3 .* not pressed/],
    ] as const;
    for (const [reply, note] of refusals) {
      expect([reply.submit, reply.note, ...outcomeOf(reply)]).toEqual([
        false,
        expect.stringMatching(note),
        undefined,
        undefined,
      ]);
    }
    expect((await type('', { submit_with: '#late' })).note).toContain('did not send the form');
    const sent = await type('me', { submit_with: '#late' });
    expect([sent.submit, ...outcomeOf(sent)]).toEqual([true, 'button "Post"', '?who=me&act=late']);
  });
});

describe('a value that the page completes', () => {
  const form = (script) =>
    `<form action=/sent><input name=who id=who><button>Send</button></form><script>${script}</script>`;
  const inline = (whole) =>
    form(`who.oninput = ({ inputType }) => { const typed = who.value;
      if (inputType === 'insertText' && '${whole}'.startsWith(typed)) { who.value = '${whole}'; who.setSelectionRange(typed.length, 99) } }`);

  it.each([
    ['Ashby', 'Ashby Cross'],
    ['10', '10A'],
  ])('does not send %s once the page has autocompleted it', async (text, holds) => {
    await show(inline(holds));
    expect(await type(text)).toMatchObject({ submit: false, holds, note: expect.stringContaining('Delete') });
    const filled = await submit({ who: text });
    expect([filled.differing[0].holds, filled.navigated]).toEqual([holds, undefined]);
    await server.call('browser_press_key', { key: 'Delete' });
    expect((await server.call('browser_press_key', { key: 'Enter' })).url).toBe(site.url(`/sent?who=${text}`));
  });

  it('is held back when Enter, or leaving the field, completes it', async () => {
    await show(
      form(`who.onblur = who.onkeydown = ({ key = 'Enter' }) => { if (key === 'Enter') who.value = 'Ashby Cross' }`),
    );
    for (const how of [{ submit: true }, { submit_with: 'button' }]) {
      expect(await type('Ashby', how)).toMatchObject({ submit: false, holds: 'Ashby Cross' });
      const filled = await submit({ who: 'Ashby' }, how);
      expect(filled).toMatchObject({
        differing: [{ holds: 'Ashby Cross' }],
        note: expect.stringMatching(/nothing was submitted/i),
      });
    }
    expect((await type('Ashby Cross')).url).toBe(site.url('/sent?who=Ashby+Cross'));
  });
});
