import { expect, it } from 'vitest';
import { useBrowsing } from '../../harness/browsing.js';

const { server, site, show, evaluate } = useBrowsing({ '/sent': '<p>Thank you</p>' });
const submit = (values) =>
  server.call('browser_fill_form', {
    fields: Object.entries(values).map(([name, value]) => ({ selector: `[name=${name}]`, value })),
    submit: true,
  });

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
