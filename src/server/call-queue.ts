import { ToolError } from '../common/errors.js';
import { abortable } from '../support/wait.js';
import { reachesSites, type Tool } from '../tools/define.js';
import type { Renewal } from './identity-gate.js';

/** Starts each call once the earlier ones that it must follow have ended. */
export class CallQueue {
  /** The calls that are waiting or running. Each only ever waits for earlier ones, so none can wait for itself. */
  readonly #open = new Map<Promise<unknown>, Tool>();

  /**
   * Runs a call in its turn. `outcome` hears its end before any later call starts, even if this one never got its turn.
   */
  inTurn(tool: Tool, run: () => Promise<object>, signal: AbortSignal, outcome?: Renewal): Promise<object> {
    const earlier = [...this.#open].filter(([, other]) => mustFollow(tool, other)).map(([ended]) => ended);
    const result = abortable(Promise.all(earlier), signal).then(run, () => {
      throw new ToolError('busy', 'An earlier call is still running, so this one was not started. Try it again.');
    });
    const ended: Promise<unknown> = result
      .then(outcome?.succeeded, outcome?.failed ?? (() => undefined))
      .then(() => this.#open.delete(ended));
    this.#open.set(ended, tool);
    return result;
  }
}

/** Browser calls run one at a time, and nothing that reaches a site overtakes a change, such as of identity or exit. */
function mustFollow(later: Tool, earlier: Tool): boolean {
  if (!later.unqueued) return !earlier.unqueued || isChange(earlier);
  if (!reachesSites(later)) return isChange(later) && isChange(earlier) && earlier.unqueued === true;
  // A tool that runs foreign code may make a change without declaring one. But it may also be waiting for the later
  // call, if that answers a dialog or runs foreign code too.
  const mayChange = earlier.callsTools && !earlier.unqueued && earlier.effect === 'acts';
  return isChange(earlier) || (mayChange === true && !later.callsTools && !later.unblocks);
}

function isChange({ effect, mayReroute, unqueued, callsTools }: Tool): boolean {
  // An unqueued tool's own calls join the common queue, so treating it as a change could make it wait for itself.
  return (effect === 'changes' || effect === 'removes' || mayReroute === true) && !(unqueued && callsTools);
}
