import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { useSite } from '../../harness/browsing.js';
import { OPT_IN_ARGS, useSharedServer } from '../../harness/shared-server.js';

const server = useSharedServer(OPT_IN_ARGS);
const site = useSite();

const inChrome = (script: string, more = {}) => server.send('browser_chrome_evaluate_unsafe', { script, ...more });
const node = (code: string, more = {}) => server.call('browser_run_node_unsafe', { code, ...more });
const control = (command: string, more = {}) => server.call('tor_control_command_unsafe', { command, ...more });

it('runs privileged script', async () => {
  const script = 'await null; return [Services.prefs.getIntPref("network.proxy.type"), gBrowser.tabs.length]';
  expect(await inChrome(script)).toEqual({ result: [1, 1] });
  const saved = await inChrome('Services.appinfo.processType', { filename: 'chrome.json' });
  expect(readFileSync(saved.path, 'utf8')).toBe('0\n');
});

it('reports a privileged script that throws, does not parse or never ends, and carries on', async () => {
  expect(await inChrome('throw new Error("boom")')).toMatchObject({
    code: 'script_error',
    error: expect.stringContaining('boom'),
  });
  expect(await inChrome('return (')).toMatchObject({ code: 'script_error' });
  expect(await inChrome('await new Promise(() => {})', { timeout: 0.2 })).toMatchObject({ code: 'timeout' });
  expect(await inChrome('return')).toEqual({ result: null });
});

it('gives Node code the tools, the WebDriver on the current tab and the control client', async () => {
  const url = site.page('<title>Lent</title><button onclick="document.title = \'Pressed\'">Go</button>');
  const { result } = await node(`
      await driver.browser_navigate({ url: ${JSON.stringify(url)} });
      await webdriver.findElement({ css: 'button' }).click();
      const between = await driver.browser_take_screenshot();
      const title = await webdriver.getTitle();
      await webdriver.manage().setTimeouts({ script: 100_000 });
      await webdriver.setContext('chrome');
      const type = await webdriver.executeScript('return Services.appinfo.processType');
      await webdriver.setContext('content');
      return [title, between.width > 0, type, (await controller.request('GETINFO version')).status];`);
  expect(result).toEqual(['Pressed', true, 0, 250]);
});

it('takes the WebDriver back, so that a dialog in the tab that it was on blocks no privileged call', async () => {
  await server.call('browser_navigate', { url: site.page('<button onclick="alert(1)">Go</button>') });
  await server.fail('browser_run_node_unsafe', { code: 'await webdriver.getTitle(); throw new Error()' });
  expect(await server.call('browser_click', { target: 'button' })).toMatchObject({ dialog: { text: '1' } });
  expect(await inChrome('gBrowser.tabs.length')).toEqual({ result: 1 });
  const { result } = await node(`
      const { driver: own, tabs } = session.runningBrowser;
      await tabs.close(tabs.current);
      return (await own.manage().getTimeouts()).script`);
  expect(result).toBe(3_600_000);
});

it('sends raw control commands', async () => {
  const version = await control('GETINFO version');
  expect(version).toMatchObject({ command: 'GETINFO version', is_ok: true, status: 250 });
  expect(version.raw).toMatch(/^version=0\.4\.[^\n]+\nOK$/);
  expect(await control('NONSENSE')).toMatchObject({ is_ok: false, status: 510 });
  expect(await control('+POSTDESCRIPTOR\nnot a descriptor\n.')).toMatchObject({ is_ok: false, status: 554 });
  const two = await server.fail('tor_control_command_unsafe', { command: 'GETINFO version\r\nGETINFO version' });
  expect(two.code).toBe('invalid_argument');
  const { path } = await control('GETINFO info/names', { filename: 'names.txt' });
  expect(readFileSync(path, 'utf8')).toContain('circuit-status');
});

it('hides the first hop in a raw reply', async () => {
  const { raw } = await control('GETINFO circuit-status');
  expect(raw).toMatch(/BUILT guard-\d+,\$[0-9A-F]{40}/);
  expect(raw).not.toMatch(/BUILT \$/);
});

it("keeps the server's own events after a raw SETEVENTS", async () => {
  writeFileSync(
    join(server.outputDir, 'events.js'),
    `const seen = new Promise((resolve) => void controller.subscribe(['CONF_CHANGED'], resolve));
       await driver.tor_control_command_unsafe({ command: 'GETINFO version' });
       await driver.tor_control_command_unsafe({ command: 'SETEVENTS' });
       await driver.tor_control_command_unsafe({ command: 'SETCONF MaxCircuitDirtiness=601' });
       return (await seen).name`,
  );
  const reply = await server.call('browser_run_node_unsafe', { filename: 'events.js', timeout: 30 });
  expect(reply.result).toBe('CONF_CHANGED');
});
