import { get } from 'node:http';
import { Capabilities, error as errors, WebDriver } from 'selenium-webdriver';
import { Executor as HttpExecutor, HttpClient } from 'selenium-webdriver/http/index.js';
import { Command } from 'selenium-webdriver/lib/command.js';
import { LOOPBACK } from '../../support/listen.js';
import type { Child } from '../../support/processes/owned-process.js';
import { abortable, until } from '../../support/wait.js';
import { BidiConnection } from './bidi.js';
import { MarionetteClient } from './marionette-client.js';
import { MarionetteExecutor } from './marionette-executor.js';
import { agentFor, type Whereabouts } from './whereabouts.js';

/** A WebDriver session, left in chrome context, and its BiDi socket. Nothing above this knows which link carries it. */
export interface Link {
  name: 'geckodriver' | 'marionette';
  driver: WebDriver;
  bidi: BidiConnection;
  /** The geckodriver process, where there is one. */
  helper?: { process: Child; ping: () => Promise<unknown> };
  close: () => Promise<void> | void;
}

type Carrier = Pick<Link, 'name' | 'helper' | 'close'> & { executor: Pick<HttpExecutor, 'execute'> };

const CAPABILITIES = {
  acceptInsecureCerts: false,
  webSocketUrl: true,
  unhandledPromptBehavior: { default: 'ignore', beforeUnload: 'ignore' },
  // We keep our own limits. With null here, Marionette would not wait for a script's promise at all.
  timeouts: { script: 3_600_000 },
};

export async function openLink(
  where: Whereabouts,
  marionettePort: number,
  geckodriver: string | undefined,
  signal: AbortSignal,
): Promise<Link> {
  const { executor, ...carrier } = await (geckodriver
    ? throughGeckodriver(where, geckodriver, marionettePort, signal)
    : abortable(builtIn(where, marionettePort), signal));
  const attach = async (): Promise<Link> => {
    const driver = WebDriver.createSession(executor, new Capabilities(CAPABILITIES));
    const address = (await driver.getCapabilities()).get('webSocketUrl') as unknown;
    if (typeof address !== 'string') throw new Error('it offers no WebDriver BiDi');
    await driver.execute(new Command('setContext').setParameter('context', 'chrome'));
    return { ...carrier, driver, bidi: await BidiConnection.open(address, agentFor(where)) };
  };
  return abortable(attach(), signal).catch(async (error: unknown) => {
    await carrier.close();
    throw error;
  });
}

async function builtIn(where: Whereabouts, port: number): Promise<Carrier> {
  const client = await MarionetteClient.over(await where.connect(port), (wire) => {
    try {
      return errors.throwDecodedError(wire);
    } catch (decoded) {
      return decoded as Error;
    }
  });
  return { name: 'marionette', executor: new MarionetteExecutor(client), close: () => client.close() };
}

async function throughGeckodriver(
  where: Whereabouts,
  binary: string,
  marionettePort: number,
  signal: AbortSignal,
): Promise<Carrier> {
  const args = ['--connect-existing', '--marionette-port', String(marionettePort), '--host', LOOPBACK, '--port', '0'];
  const helper = await where.run(binary, args);
  const listeningPort = async (): Promise<string | undefined> => {
    if (!helper.running)
      throw new Error(`geckodriver ${await helper.ended} (${helper.output.trim()}); try --driver marionette`);
    return /Listening on \S+:(\d+)\s/.exec(helper.output)?.[1];
  };
  const port = await until(listeningPort, signal, 10).catch(async (error: unknown) => {
    await helper.stop();
    throw error;
  });
  const agent = agentFor(where);
  const executor = new HttpExecutor(new HttpClient(`http://${LOOPBACK}:${port}`, agent));
  executor.defineCommand('setContext', 'POST', '/session/:sessionId/moz/context');
  // The ping asks for an unknown path, which geckodriver refuses at once. /status would wait for the running command.
  const ping = (): Promise<unknown> =>
    new Promise((resolve) => {
      get({ host: LOOPBACK, port, agent }, (response) => resolve(response.resume())).on('error', resolve);
    });
  return { name: 'geckodriver', executor, helper: { process: helper, ping }, close: () => helper.stop() };
}
