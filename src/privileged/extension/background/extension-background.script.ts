// The extension's background page: it keeps its init scripts and captures as the server wants them.
import { messageOf } from '../../../common/errors.js';
import type { CaptureOrder, InitScript, Progress } from '../../../common/extension/protocol.js';
import { delivered, nextState } from './bridge-client.js';
import { Recorder } from './recorder.js';
import { contentScripts, type Registered, roundTrip, WEB_URLS } from './web-extension.js';

const scripts = new Map<string, Registered>();
const recorders = new Map<string, Recorder>();

/** Takes out of `running` what is not wanted any more, and returns it. */
function retire<T>(running: Map<string, T>, wanted: { id: string }[]): T[] {
  const unwanted = [...running].filter(([key]) => !wanted.some(({ id }) => id === key));
  for (const [key] of unwanted) running.delete(key);
  return unwanted.map(([, item]) => item);
}

async function keepScripts(wanted: InitScript[]): Promise<void> {
  for (const script of retire(scripts, wanted)) await script.unregister();
  for (const { id, source, world } of wanted.filter((script) => !scripts.has(script.id))) {
    const options = {
      js: [{ code: source }],
      world: world === 'page' ? 'MAIN' : 'ISOLATED',
      runAt: 'document_start',
      matches: WEB_URLS,
      allFrames: true,
      matchOriginAsFallback: true,
    };
    scripts.set(id, await contentScripts.register(options));
  }
}

async function keepCaptures(wanted: CaptureOrder[]): Promise<void> {
  await roundTrip();
  const stopped = retire(recorders, wanted);
  for (const recorder of stopped) recorder.stop();
  for (const order of wanted) if (!recorders.has(order.id)) recorders.set(order.id, new Recorder(order));
  const rolling = wanted.filter((order) => order.rolling);
  for (const { id } of rolling) recorders.get(id)?.reportSoFar();
  await Promise.all([roundTrip(), stopped.length + rolling.length > 0 && delivered()]);
}

async function serve(): Promise<never> {
  for (let progress: Progress = { version: 0 }; ;) {
    const wanted = await nextState(progress);
    progress = { version: wanted.version };
    try {
      await keepCaptures(wanted.captures);
      await keepScripts(wanted.scripts);
    } catch (error) {
      progress.error = messageOf(error);
    }
  }
}

void serve();
