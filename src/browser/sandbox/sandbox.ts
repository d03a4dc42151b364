import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  writeFileSync,
} from 'node:fs';
import type { Server, Socket } from 'node:net';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeBundle } from '../../bundle/layout.js';
import { browserScript } from '../../support/files/package-files.js';
import { type Child, OwnedProcess } from '../../support/processes/owned-process.js';
import { browserEnvironment } from '../launch/environment.js';
import type { LaunchPlan } from '../launch/plan.js';
import type { Whereabouts } from '../link/whereabouts.js';
import { Doors, DOORS_INSIDE, RELAY_DOOR, SOCKS_DOOR } from './doors.js';
import { InnerProcess, outerPid } from './inner-process.js';
import { LentFiles } from './lent-files.js';
import { filesOfNode } from './node-files.js';
import { findRequirements, ISOLATION, RELAY_ENDED, unavailable } from './requirements.js';
import { showScreen } from './screen.js';
import { View } from './view.js';

/** Any other variable may hold a secret or name the user. */
const INHERITED = /^(LANG|LANGUAGE|LC_\w+|GDK_SCALE|GDK_DPI_SCALE|GTK_THEME)$/;
/** The shell starts the relay and then execs the browser. If the relay ends, the browser is killed. */
const START = `(said=$("$0" ${DOORS_INSIDE}/relay.js ${RELAY_DOOR} 2>&1)
  printf '${RELAY_ENDED}%s\\0' "status $?. $said" >&2; kill -s KILL $$) & exec "$@"`;
/**
 * Stands in for bubblewrap inside. GTK loads icons through glycin, which starts a sandbox of its own. Our filter breaks
 * that one in a way that glycin takes for a fatal error, whereas on this status (128 + SIGSYS) it does without.
 */
const NO_NESTING = '#!/bin/sh\nexit 159\n';
/** Inside the PID namespace, bubblewrap is process 1 and the browser is process 2. */
const BROWSER_PID = 2;

/** The confinement of one launch of the browser. */
export class Sandbox implements Whereabouts {
  /** The launch plan with the paths that hold inside the sandbox. */
  readonly plan: LaunchPlan;
  readonly files: LentFiles;
  onX11 = false;
  readonly #needs = findRequirements();
  readonly #view: View;
  readonly #doors: Doors;
  #bubblewrap: OwnedProcess | undefined;

  constructor(
    private readonly outside: LaunchPlan,
    private readonly folder: string,
  ) {
    // Real paths are used, since symlinks on the way to these folders do not exist inside the sandbox.
    const { root } = outside.bundle;
    const bundle = describeBundle(realpathSync(root)) ?? outside.bundle;
    this.plan = { ...outside, bundle, downloadsDir: realpathSync(outside.downloadsDir), socks: { path: SOCKS_DOOR } };
    this.#view = new View(join(folder, 'root'));
    this.#doors = new Doors(join(folder, 'doors'));
    this.files = new LentFiles(this.#view);
  }

  /** Starts the browser inside bubblewrap. `args` must name the profile by its real path. */
  async start(args: string[], profile: string, headless: boolean, geckodriver?: string): Promise<OwnedProcess> {
    const { bubblewrap, filter } = this.#needs;
    const { program: node, libraries } = await filesOfNode(this.#needs.node);
    const { bundle } = this.plan;
    await this.#doors.open(this.outside.socks);
    const inherited = Object.entries(process.env).filter(([name]) => INHERITED.test(name));
    const own = browserEnvironment(this.plan, this.folder, { ...Object.fromEntries(inherited), PATH: '/usr/bin:/bin' });
    this.#furnish(profile, [node, ...libraries, ...(geckodriver ? [geckodriver] : [])]);
    const screen = headless ? {} : showScreen(this.#view);
    this.onX11 = 'DISPLAY' in screen;
    writeFileSync(join(this.folder, 'filter'), filter);
    const filterFile = openSync(join(this.folder, 'filter'), 'r');
    const options = [...ISOLATION, ...this.#view.args, '--seccomp', '3', '--chdir', bundle.browserDir];
    const command = ['/bin/sh', '-c', START, node, bundle.browserBinary, ...args];
    const env = { ...own, ...screen };
    this.#bubblewrap = new OwnedProcess(bubblewrap, [...options, ...command], { cwd: '/', env, files: [filterFile] });
    closeSync(filterFile);
    return this.#bubblewrap;
  }

  /** Gives the browser's process id outside the sandbox. Throws unless the kernel shows it in namespaces of its own. */
  confirm(): number {
    const pid = this.outerPid(BROWSER_PID);
    const isShared = (kind: string): boolean =>
      readlinkSync(`/proc/${String(pid)}/ns/${kind}`) === readlinkSync(`/proc/self/ns/${kind}`);
    if (pid !== undefined && !['net', 'mnt', 'user'].some(isShared)) return pid;
    throw unavailable(`${this.#needs.bubblewrap} did not confine it. Reinstall bubblewrap`);
  }

  outerPid(innerPid: number): number | undefined {
    return this.#bubblewrap?.pid === undefined ? undefined : outerPid(this.#bubblewrap.pid, innerPid);
  }

  async connect(port: number): Promise<Socket> {
    return (await this.#doors.order({ connect: port })).line;
  }

  async run(program: string, args: string[]): Promise<Child> {
    const { answer, line } = await this.#doors.order({ run: realpathSync(program), args });
    return new InnerProcess(line, this.outerPid(answer));
  }

  /** Makes a server of ours reachable only from inside the sandbox, and returns its loopback port there. */
  admit(server: Server): Promise<number> {
    return this.#doors.admit(server);
  }

  close(): void {
    this.#doors.close();
  }

  #furnish(profile: string, programFiles: string[]): void {
    const view = this.#view;
    const { bundle, downloadsDir, privatePaths } = this.plan;
    for (const path of [homedir(), tmpdir()]) view.hide(path);
    view.showBundle(bundle);
    for (const path of privatePaths()) view.hide(path);
    for (const path of programFiles) view.showThroughLinks(path);
    writeFileSync(join(this.folder, 'bwrap'), NO_NESTING, { mode: 0o500 });
    for (const path of new Set(
      [this.#needs.bubblewrap, '/usr/bin/bwrap'].filter(existsSync).map((each) => realpathSync(each)),
    ))
      if (view.findsAt(path) === 'ours') view.showAs(join(this.folder, 'bwrap'), path);
    for (const path of [profile, downloadsDir, join(this.folder, 'home'), join(this.folder, 'tmp')])
      view.allowWriting(path);
    // The profile's lock is a FIFO. It is hidden, or the browser could rename it to a file that we read.
    for (const entry of readdirSync(profile, { withFileTypes: true }))
      if (entry.isFIFO()) view.hide(join(profile, entry.name));
    // user.js is mounted read-only, since we write to it while the browser runs.
    view.showAs(join(profile, 'user.js'), join(profile, 'user.js'));
    view.showAs(this.#doors.path, DOORS_INSIDE);
    writeFileSync(join(this.#doors.path, 'relay.js'), browserScript('relay'));
    mkdirSync(join(view.root, 'etc'));
    writeFileSync(join(view.root, 'etc', 'hosts'), '127.0.0.1 localhost\n');
  }
}
