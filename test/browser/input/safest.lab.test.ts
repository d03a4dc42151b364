import { expect, it } from 'vitest';
import { useBrowsing } from '../../harness/browsing.js';

const { server, site, show } = useBrowsing(
  { '/sent': '<p>Thanks</p>' },
  { args: ['--security-level', 'safest', '--caps', 'vision'] },
);

it('types, reads back, chooses, drags, scrolls and unfolds with scripts off', async () => {
  await show(`<script>document.write('Scripts ran')</script><a id=link href=/away>Link</a><div id=note contenteditable style="overflow:hidden">Old</div>
    <form action=/sent><input name=code maxlength=4><input name=who required><textarea name=text></textarea><select name=n><option value=7>One<option value=8>Two</select>
    <p style="height:3000px"></p><details><summary>More</summary><button>Send</button></details></form>`);
  expect((await server.call('browser_type', { target: '#note', text: 'a\nb' })).holds).toBeUndefined();
  const fields = Object.entries({ input: 'ABCDE', textarea: 'a\nb', select: 'label=Two' }).map(([selector, value]) => ({
    selector,
    value,
  }));
  expect((await server.call('browser_fill_form', { fields })).differing).toMatchObject([{ holds: 'ABCD' }]);
  expect((await server.call('browser_drag', { start: '#link', end: 'select' })).navigated).toBeUndefined();
  await server.call('browser_scroll', { delta_y: -9000 });
  expect((await server.call('browser_scroll', { target: '#note', delta_y: 100 })).scrollY).toBe(100);
  expect((await server.call('browser_scroll', { delta_y: 9000 })).at_end).toBe(true);
  expect((await server.call('browser_snapshot')).$text).not.toContain('Scripts ran');
  expect((await server.call('browser_click', { target: 'text=Send' })).note).toContain('did not send the form');
  await server.call('browser_type', { target: '[name=who]', text: 'me' });
  expect((await server.call('browser_click', { target: 'text=Send' })).url).toBe(
    site.url('/sent?code=ABCD&who=me&text=a%0D%0Ab&n=8'),
  );
});

it('does not press a link that shows under the pointer, with scripts off', async () => {
  await show(`<style>label:not(:hover) a{display:none}</style><label style="display:block;position:relative;width:300px;height:90px">
    <input type=checkbox hidden> Keep me posted <a href=/away style="position:absolute;inset:30px 100px">Unsubscribe</a></label>`);
  const reply = await server.call('browser_click', { target: 'label' });
  expect([reply.navigated, reply.$text]).toEqual([undefined, expect.stringContaining('[checked]')]);
});

it('names the button that sent a form, and turns the wheel all the way, with scripts off', async () => {
  const form = `<form action=/sent><input name=who><button name=act value=close>Close</button><button name=act value=say>Comment</button></form>`;
  for (const [how, name, act] of [
    [{ submit: true }, 'Close', 'close'],
    [{ submit_with: 'text=Comment' }, 'Comment', 'say'],
  ] as const) {
    await show(form);
    expect(await server.call('browser_type', { target: 'input', text: 'me', ...how })).toMatchObject({
      pressed_button: expect.stringContaining(`button "${name}"`),
      url: site.url(`/sent?who=me&act=${act}`),
    });
  }
  await show('<p style="height:9000px">');
  await server.call('browser_mouse_wheel', { delta_x: 0, delta_y: 3000 });
  expect((await server.call('browser_scroll', {})).scrollY).toBe(3000);
});

it('says that a check of the browser cannot be passed with scripts off', async () => {
  const url = site.page('<p>Checking your browser<script>document.cookie = "pass=1"; location.reload()</script>');
  expect((await server.call('browser_navigate', { url })).gate).toContain('needs JavaScript');
});
