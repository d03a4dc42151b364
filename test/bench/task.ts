import { firefoxDevtools, ours, playwright, type Running } from './contestants.js';

type Find = (name: string) => Promise<string>;

/** Each server's shortest way to sign in and to search, given a way to get refs. */
const STEPS: Record<
  string,
  { signIn(find: Find): Promise<[string, object][]>; search(ref: string): [string, object] }
> = {
  [ours.name]: {
    signIn: async (find) => [
      [
        'browser_fill_form',
        {
          fields: [
            { selector: await find('User'), value: 'ada' },
            { selector: await find('Password'), value: 'pw' },
          ],
          submit: true,
        },
      ],
    ],
    search: (target) => ['browser_type', { target, text: 'relay', submit: true }],
  },
  [playwright.name]: {
    signIn: async (find) => [
      ['browser_type', { target: await find('User'), text: 'ada' }],
      ['browser_type', { target: await find('Password'), text: 'pw', submit: true }],
    ],
    search: (target) => ['browser_type', { target, text: 'relay', submit: true }],
  },
  [firefoxDevtools.name]: {
    signIn: async (find) => [
      [
        'fill_form_by_uid',
        {
          elements: [
            { uid: await find('User'), value: 'ada' },
            { uid: await find('Password'), value: 'pw' },
          ],
        },
      ],
      ['click_by_uid', { uid: await find('Sign in') }],
    ],
    search: (uid) => ['type_text', { uid, text: 'relay', submitKey: 'Enter' }],
  },
};

/** Signs in, searches, opens a result and reads a value. A snapshot is taken only when the last reply lacks what is needed. */
export async function runTask(server: Running, loginUrl: string): Promise<{ calls: number; chars: number }> {
  const [calls, chars] = [server.calls, server.chars];
  let seen = await server.go(loginUrl);
  const read = async (pattern: RegExp, landmark: string) => {
    // A look that came before the page did is not held against the server.
    const giveUpAt = Date.now() + 30_000;
    for (let tries = 0; !(pattern.test(seen) && seen.includes(landmark)); tries++) {
      if (Date.now() > giveUpAt) throw new Error(`${server.name} never showed ${pattern}:\n${seen}`);
      if (tries > 0) [server.calls, server.chars] = [server.calls - 1, server.chars - seen.length];
      seen = await server.look();
    }
    return pattern.exec(seen)[1];
  };
  const steps = STEPS[server.name];
  for (const step of await steps.signIn((name) => read(server.refPattern(name), 'Sign in')))
    seen = await server.call(...step);
  seen = await server.call(...steps.search(await read(server.refPattern('Search terms'), 'Your account')));
  seen = await server.call(...server.click(await read(server.refPattern('Result 7'), 'Results')));
  await read(/(4711)/, 'Stock');
  return { calls: server.calls - calls, chars: server.chars - chars };
}
