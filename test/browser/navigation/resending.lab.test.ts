import { beforeEach, expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';

let orders;
const receipt = (headers) => (request, response) => {
  if (request.method === 'POST') orders++;
  const controls = '<a href=/help>Help</a><button onclick="location.reload()">Check status</button>';
  sends(`<p>Order number ${orders}</p>${controls}`, headers)(request, response);
};
const { server, show } = useBrowsing({
  '/order': receipt({}),
  '/unkept': receipt({ 'Cache-Control': 'no-store' }),
  '/help': '<p>Help page',
});
const click = (target) => server.call('browser_click', { target });
const order = (path) =>
  show(`<form method=post action=${path}><button>Order</button></form>`).then(() => click('button'));

beforeEach(() => void (orders = 0));

it('a page cannot send its form again, and browser_reload says that it did', async () => {
  await order('/order');
  expect((await click('button')).dismissed_prompt).toMatch(/form a second time.*browser_reload/);
  expect(orders).toBe(1);
  const reloaded = await server.call('browser_reload');
  expect([reloaded.form_resent, reloaded.$text]).toEqual([true, expect.stringContaining('Order number 2')]);
  await click('button');
  expect(orders).toBe(2);
});

it('going back sends nothing, names the cause, and its advice works', async () => {
  await order('/unkept');
  await click('a');
  expect(await server.fail('browser_navigate_back')).toMatchObject({ code: 'form_expired' });
  expect(orders).toBe(1);
  expect(await server.call('browser_reload')).toMatchObject({ form_resent: true, status: 200 });
  expect(orders).toBe(2);
});

it('does not say of a plain reload that it sent a form', async () => {
  await show('<p>Plain');
  expect((await server.call('browser_reload')).form_resent).toBeUndefined();
});
