import { randomBytes } from 'node:crypto';
import type { Browser } from '../../browser/browser.js';
import { Capture, type CaptureSettings } from '../../extension/capture.js';
import type { Installation } from '../../extension/installation.js';
import { Recording } from '../../extension/recording.js';
import type { InitScript } from '../../common/extension/protocol.js';
import { type Route, type Routing, withRoute } from '../../common/extension/routes.js';
import type { SessionPart } from '../../session/part.js';
import type { Session } from '../../session/session.js';
import { messageOf, ToolError } from '../../common/errors.js';

const MOST_RUNNING_CAPTURES = 8;
const KEPT_STOPPED_CAPTURES = 4;

/** The routes, init scripts and captures of a session. Each browser that starts is brought in line with them. */
export class Helper implements SessionPart {
  #routing: Routing = { routes: [], offline: false };
  #scripts: InitScript[] = [];
  #running: Capture[] = [];
  #stopped: Capture[] = [];
  #recording: Recording | undefined;
  #paused = false;
  #installation: Installation | undefined;
  /** Changes reach the browser one at a time, each as the whole state at its turn. */
  #updates: Promise<unknown> = Promise.resolve();

  constructor(private readonly session: Session) {}

  get installation(): Installation | undefined {
    return this.#installation?.browser.lost ? undefined : this.#installation;
  }

  get routing(): Readonly<Routing> {
    return this.#routing;
  }

  get scriptCount(): number {
    return this.#scripts.length;
  }

  get captureCount(): number {
    return this.#running.length;
  }

  /** What pages have loaded lately, once `keepRecording` has been called. */
  get recording(): Recording | undefined {
    return this.#recording;
  }

  /** Call it before the browser starts. */
  keepRecording(onDocument: Recording['onDocument']): void {
    this.#recording = new Recording(newId(8), onDocument);
  }

  /** Resolves once the recording holds all that the browser has got so far. */
  catchUp(): Promise<void> {
    return this.#sendWanted();
  }

  /** While a person has the browser, nothing is recorded: a request or its answer could hold what they type. */
  handOver(active: boolean): Promise<void> {
    this.#paused = active;
    return this.#sendWanted();
  }

  async browserStarted(browser: Browser): Promise<void> {
    const { Installation } = await import('../../extension/installation.js');
    const restarted = this.#installation !== undefined;
    this.close();
    this.#renewRecording();
    const installation = new Installation(browser, (exchange, requestBody) => {
      const captures = [...this.#running, ...this.#stopped, this.#recording];
      captures.find((capture) => capture?.id === exchange.captureId)?.add(exchange, requestBody);
    });
    this.#installation = installation;
    await this.#update(() => installation.install());
    await Promise.all([this.#sendRouting(), this.#sendWanted()]);
    if (browser.lost) throw new ToolError('browser_lost', `The browser is gone: ${browser.lost}. Try again.`);
    const kept = this.#inForce();
    if (restarted && kept) this.session.notice(`Still in force in the new browser: ${kept}.`);
  }

  async addRoute(route: Omit<Route, 'id'>): Promise<string> {
    const id = newId(16);
    this.#routing.routes = withRoute(this.#routing.routes, { id, ...route });
    await this.#sendRouting();
    return id;
  }

  async removeRoutes(unwanted: (route: Route) => boolean): Promise<number> {
    const { routes } = this.#routing;
    const kept = (this.#routing.routes = routes.filter((route) => !unwanted(route)));
    await this.#sendRouting();
    return routes.length - kept.length;
  }

  setOffline(offline: boolean): Promise<void> {
    this.#routing.offline = offline;
    return this.#sendRouting();
  }

  async addScript(source: string, world: InitScript['world']): Promise<string> {
    const id = newId(8);
    this.#scripts = [...this.#scripts, { id, source, world }];
    await this.#sendAddition(id);
    return id;
  }

  async removeScript(id: string): Promise<void> {
    if (!this.#scripts.some((script) => script.id === id)) {
      throw new ToolError('unknown_script', 'No init script has that id. It was removed, or went at a new identity.');
    }
    this.#drop(id);
    await this.#sendWanted();
  }

  async startCapture(settings: CaptureSettings): Promise<string> {
    if (this.#running.length >= MOST_RUNNING_CAPTURES) {
      const ids = this.#running.map(({ id }) => id).join(', ');
      throw new ToolError('too_many_captures', `These captures are running: ${ids}. Stop one first.`);
    }
    const capture = new Capture(newId(8), settings);
    this.#running = [...this.#running, capture];
    await this.#sendAddition(capture.id);
    return capture.id;
  }

  /** A stopped capture stays for a while, so that it can be read in pages or saved. */
  async stopCapture(id: string): Promise<Capture> {
    const capture = [...this.#running, ...this.#stopped].find((other) => other.id === id);
    if (!capture) {
      throw new ToolError(
        'unknown_capture',
        `No capture has that id. Only the last ${KEPT_STOPPED_CAPTURES} stopped ones are kept, and none past a new identity.`,
      );
    }
    if (this.#running.includes(capture)) {
      this.#drop(id);
      this.#stopped = [...this.#stopped, capture].slice(-KEPT_STOPPED_CAPTURES);
      await this.#sendWanted().catch((error: unknown) => {
        this.session.notice(`The capture may lack its last requests. ${messageOf(error)}`);
      });
    }
    await this.#updates;
    return capture;
  }

  async explainFailure(url: string): Promise<ToolError | undefined> {
    const refusal = await this.installation?.refusalOf(url);
    if (!refusal) return undefined;
    return refusal.routeId === undefined
      ? new ToolError('offline', 'Offline mode is on, so nothing was sent. End it with browser_network_state_set.')
      : new ToolError('route_blocked', `The route ${refusal.routeId} blocked this page. browser_unroute removes it.`);
  }

  // A site can notice a route or an init script and link the two identities, so those go. Offline mode sends nothing.
  async forget(): Promise<string[]> {
    const gone = this.#inForce(this.#stopped.length);
    const extensionAtWork = this.#scripts.length + this.#running.length > 0 || this.#recording !== undefined;
    this.#renewRecording();
    [this.#routing.routes, this.#scripts, this.#running, this.#stopped] = [[], [], [], []];
    await Promise.all([this.#sendRouting(), extensionAtWork && this.#sendWanted()]);
    return [
      ...(gone ? [`These are gone: ${gone}.`] : []),
      ...(this.#recording ? ['What was recorded for archives is gone. Saved archives stay.'] : []),
      ...(this.#routing.offline ? ['Offline mode is still on.'] : []),
    ];
  }

  close(): void {
    this.#installation?.bridge.close();
  }

  /** The new recording has a new id, so that reports still on their way for the old one are dropped. */
  #renewRecording(): void {
    if (this.#recording) this.keepRecording(this.#recording.onDocument);
  }

  #inForce(moreCaptures = 0): string {
    const counts = {
      route: this.#routing.routes.length,
      'init script': this.#scripts.length,
      capture: this.#running.length + moreCaptures,
    };
    return Object.entries(counts)
      .filter(([, count]) => count > 0)
      .map(([name, count]) => `${count} ${name}${count === 1 ? '' : 's'}`)
      .join(', ');
  }

  #drop(id: string): void {
    this.#scripts = this.#scripts.filter((script) => script.id !== id);
    this.#running = this.#running.filter((capture) => capture.id !== id);
  }

  /** The caller never learns the id of an addition that failed, so it must not stay. */
  async #sendAddition(id: string): Promise<void> {
    try {
      await this.#sendWanted();
    } catch (error) {
      this.#drop(id);
      this.#sendWanted().catch(() => undefined);
      throw error;
    }
  }

  #sendRouting(): Promise<void> {
    return this.#update((installation) => installation.route(this.#routing));
  }

  #sendWanted(): Promise<void> {
    return this.#update((installation) => {
      const captures = this.#paused ? [] : [...this.#running, ...(this.#recording ? [this.#recording] : [])];
      return installation.publish({ scripts: this.#scripts, captures: captures.map(({ order }) => order) });
    });
  }

  #update(send: (installation: Installation) => Promise<void>): Promise<void> {
    const done = this.#updates.then(async () => {
      const { installation } = this;
      try {
        if (installation) await send(installation);
      } catch (error) {
        // The next browser gets the change when it starts.
        if (!installation?.browser.lost) throw error;
      }
    });
    this.#updates = done.catch(() => undefined);
    return done;
  }
}

function newId(bytes: number): string {
  return randomBytes(bytes).toString('hex');
}
