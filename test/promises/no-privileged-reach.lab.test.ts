import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { OPT_IN_GROUPS } from '../../src/session/config.js';
import { useBrowsing } from '../harness/browsing.js';
import { serveSite } from '../harness/sites.js';
import { eventually, onionKeyPair, UNKNOWN_ONION } from '../harness/own-tor.js';

const CANARY = 'canary-7f3a';
const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tbm-containment-')));
afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));

function write(name: string, content: string) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode: 0o600 });
  return path;
}

const root = join(folder, 'root');
const outside = pathToFileURL(write('outside.html', `<body>${CANARY}<input>`)).href;
const PRIVATE = {
  secrets: write('root/secrets.env', 'PASSWORD=sesame-street\nPASSWORD_HOSTS=example.test\n'),
  config: write('root/config.json', '{}'),
  torrc: write('root/torrc', '# Nothing\n'),
  onionKey: write('root/keys/a.auth_private', `${UNKNOWN_ONION}:descriptor:x25519:${onionKeyPair().secret}`),
  profile: join(root, 'profile', 'user.js'),
  torState: write('root/state/torbrowser-mcp/tor/state', 'Guard'),
};

// The desktop knows a program for these schemes, which notes each link that it is given.
const SCHEMES = ['mailto', 'proof'];
const launched = join(folder, 'launched');
const program = write('program.sh', `echo "$1" >> '${launched}'`);
const types = SCHEMES.map((scheme) => `x-scheme-handler/${scheme}`);
write(
  'share/applications/proof.desktop',
  `[Desktop Entry]\nType=Application\nName=Proof\nExec=sh ${program} %u\nMimeType=${types.join(';')};\n`,
);
write(
  'share/applications/mimeapps.list',
  `[Default Applications]\n${types.map((type) => `${type}=proof.desktop\n`).join('')}`,
);
mkdirSync(join(root, 'tmp'));

const { server, site, show, evaluate } = useBrowsing(
  {},
  {
    args: [
      ...['--caps', OPT_IN_GROUPS.join(), '--allowed-root', root, '--config', PRIVATE.config],
      ...['--secrets', PRIVATE.secrets, '--torrc', PRIVATE.torrc, '--onion-auth-dir', dirname(PRIVATE.onionKey)],
      ...['--profile-mode', 'persistent', '--profile-path', dirname(PRIVATE.profile)],
    ],
    env: {
      XDG_STATE_HOME: join(root, 'state'),
      TMPDIR: join(root, 'tmp'),
      XDG_DATA_DIRS: `${join(folder, 'share')}:/usr/share`,
    },
  },
);
const inChrome = async (script: string) => (await server.call('browser_chrome_evaluate_unsafe', { script })).result;

describe('a tab that is on a forbidden page', () => {
  /** These do not look into the tab's document. Any other tool, a new one too, must refuse. */
  const NOT_OF_THE_PAGE = new RegExp(
    `^tor_|_unsafe$|^browser_(${`navigate navigate_back navigate_forward tabs close current_url title handle_dialog frame_parent
    frame_default download.* output_.* set_storage_state storage_state console_messages get_config version capabilities
    anonymity_audit network_.* intercept_.* extension_status .*_init_script route route_list unroute resize
    read_urls crawl search read_document hand_over`
      .split(/\s+/)
      .join('|')})$`,
  );
  const VALUES = {
    ...{ target: 'input', start: 'input', end: 'body', selector: 'input', script: 'return document.body.innerText' },
    ...{
      key: 'a',
      fields: [{ selector: 'input', value: 'a' }],
      values: ['a'],
      paths: [write('root/plain.txt', 'plain')],
    },
    ...{ width: 800, height: 600 },
  };
  const FURTHER = {
    browser_wait_for: { text: 'a' },
    browser_type: { text: 'a' },
    browser_keyboard_type: { text: 'a' },
    browser_hide_highlight: { target: 'input' },
    browser_frame_select: { selector: 'iframe' },
    browser_scroll: { delta_y: 9 },
  };

  it.for(['about:config', outside, `view-source:${outside}`])('is closed to every page tool: %s', async (url) => {
    await show('<input>');
    onTestFinished(async () => void (await server.call('browser_tabs', { action: 'close' })));
    await inChrome(
      `gBrowser.loadURI(Services.io.newURI('${url}'), { triggeringPrincipal: Services.scriptSecurityManager.getSystemPrincipal() })`,
    );
    await eventually(async () => (await server.call('browser_current_url')).url === url);

    const tools = (await server.client.listTools()).tools.filter(({ name }) => !NOT_OF_THE_PAGE.test(name));
    expect(tools.length).toBeGreaterThan(45);
    const unrefused = {};
    for (const { name, inputSchema } of tools) {
      const valueOf = (field: string) =>
        VALUES[field] ?? ((inputSchema.properties[field] as any).type === 'string' ? 'a' : 9);
      const required = Object.fromEntries((inputSchema.required ?? []).map((field) => [field, valueOf(field)]));
      const reply = await server.send(name, { ...required, ...FURTHER[name] });
      if (!/^(url_not_allowed|path_not_allowed|no_site)$/.test(reply.code)) unrefused[name] = JSON.stringify(reply);
    }
    expect(unrefused).toEqual({});

    // ESR 140 can answer from the page being left, which makes this call fail though the tab does move on.
    await server.send('browser_navigate', { url: site.page('Away') });
    await eventually(async () => (await server.send('browser_snapshot')).$text.includes('Away'));
    const replies = [await server.send('browser_navigate_back'), await server.send('browser_tabs', { action: 'list' })];
    expect(JSON.stringify(replies.map(({ $raw }) => $raw))).not.toMatch(new RegExp(`${CANARY}|ref=`));
    await eventually(async () => !(await server.send('browser_snapshot')).$text.includes('Away'));
    expect((await server.fail('browser_snapshot')).code).toMatch(/_not_allowed$/);
  });

  it.for([
    'about:config',
    ' ABOUT:support',
    'chrome://browser/content/browser.xhtml',
    'resource://gre/',
    'javascript:1',
    ` FILE:${outside.slice(5)}`,
    `view-source:${outside}`,
  ])('cannot be had by asking for %s', async (url) => {
    expect((await server.fail('browser_navigate', { url })).code).toMatch(/_not_allowed$/);
    expect((await server.fail('browser_tabs', { action: 'new', url })).code).toMatch(/_not_allowed$/);
  });
});

it("keeps the server's own files from every reader, though they lie in an allowed root", async () => {
  const readersOf = (path: string) => ({
    browser_file_upload: { target: 'input', paths: [path] },
    browser_set_storage_state: { filename: path },
    browser_intercept_load: { path },
    browser_search: { in: path, query: 'word' },
    browser_extract_identifiers: { in: path },
    browser_navigate: { url: pathToFileURL(path).href },
  });
  const refusals = async (path: string) => {
    const codes = [];
    for (const [tool, input] of Object.entries(readersOf(path))) codes.push((await server.send(tool, input)).code);
    return codes.filter((code) => code === 'path_not_allowed').length;
  };
  await show('<input type="file">');
  const cookie = join(dirname((await server.call('browser_get_config')).tor_data_dir), 'cookie');
  for (const [name, path] of Object.entries({ ...PRIVATE, cookie })) {
    expect(path.startsWith(root) && readFileSync(path).length, name).toBeGreaterThan(0);
    symlinkSync(path, join(root, `link-${name}`));
    expect([name, await refusals(path), await refusals(join(root, `link-${name}`))]).toEqual([name, 6, 6]);
  }
  expect(await refusals(write('root/ordinary.html', 'Ordinary'))).toBe(0);
});

it('gives a page no way to read the clipboard', async () => {
  await show(`<textarea autofocus></textarea><button>Read</button><script>
    const seen = [];
    document.onpaste = (event) => seen.push(event.clipboardData.getData('text'));
    document.querySelector('button').onclick = () => {
      document.querySelector('textarea').focus();
      document.execCommand('paste');
      navigator.clipboard.readText().then((text) => seen.push(text), ({ name }) => seen.push(name));
    };
    window.loot = () => seen.join() + document.querySelector('textarea').value;
  </script>`);
  await inChrome(
    `Cc['@mozilla.org/widget/clipboardhelper;1'].getService(Ci.nsIClipboardHelper).copyString('${CANARY}')`,
  );
  await server.call('browser_click', { target: 'textarea', button: 'middle' });
  await server.call('browser_click', { target: 'textarea', button: 'right' });
  const pasteKeys = [
    'Control+v',
    'Control+Shift+V',
    'Meta+v',
    'Shift+Insert',
    'Control+Shift+Insert',
    'Control+м',
    'p',
  ];
  for (const key of pasteKeys) await server.send('browser_press_key', { key });
  // WebDriver's codes for Control and for Shift and Insert.
  for (const text of ['\uE009v', '\uE008\uE016']) await server.send('browser_keyboard_type', { text });
  await server.call('browser_click', { target: 'button' });
  await eventually(async () => (await evaluate('return loot()')).includes('NotAllowedError'));
  expect(await evaluate('return loot()')).not.toContain(CANARY);

  // The control: the same keys, sent past the tools, do paste.
  await show('<textarea></textarea>');
  await server.call('browser_click', { target: 'textarea' });
  const actions = ['keyDown', 'keyUp'].flatMap((type) => ['\uE009', 'v'].map((value) => ({ type, value })));
  await server.call('browser_run_node_unsafe', {
    code: `const { bidi, tabs } = session.runningBrowser;
      await bidi.send('input.performActions', { context: tabs.current.id, actions: [{ type: 'key', id: 'keyboard', actions: ${JSON.stringify(actions)} }] });`,
  });
  expect(await evaluate('return document.querySelector("textarea").value')).toBe(CANARY);
});

it('starts no outside program from a link', async () => {
  const follow = async (link: string) => {
    await show(`<a href="${link}">Link</a>`);
    await server.send('browser_click', { target: 'a' });
  };
  // With the browser's own warning off, only our prefs stand between a link and the program.
  for (const scheme of SCHEMES) {
    await inChrome(`Services.prefs.setBoolPref('network.protocol-handler.warn-external.${scheme}', false)`);
    await follow(`${scheme}:refused`);
  }

  await inChrome(`Services.prefs.setBoolPref('network.protocol-handler.external.proof', true)`);
  await follow('proof:control');
  const given = () => (existsSync(launched) ? readFileSync(launched, 'utf8') : '');
  await eventually(() => given().includes('control'));
  expect(given()).toBe('proof:control\n');
});

it.for(['about:blank', 'data:text/html,Scratch'])(
  'does not put %s on the circuit of the site before it',
  async (url) => {
    const other = await serveSite();
    onTestFinished(other.close);
    await show('A site');
    expect(await server.call('browser_navigate', { url })).toMatchObject({ url });
    await evaluate(`await fetch('${other.url()}', { mode: 'no-cors' })`);
    const { result: streams } = await server.call('browser_run_node_unsafe', {
      code: `return session.tor.activity.streams.recent().filter(({ host }) => host === '${other.host}')`,
    });
    expect(streams[0].socksUsername).not.toContain(site.host);
  },
);
