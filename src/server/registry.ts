import { DEFAULT_GROUPS, type GroupName } from '../session/config.js';
import type { Session } from '../session/session.js';
import { ToolError } from '../support/errors.js';
import { didYouMean } from '../support/nearest.js';
import { clip } from '../support/text.js';
import type { Tool } from '../tools/define.js';
import { groupNamed } from '../tools/groups.js';

/** The tools that a session offers. */
export class Registry {
  readonly #tools = new Map<string, Tool>();

  /** Loads the groups that are on, and sets up their parts in the session. */
  static async load(session: Session): Promise<Registry> {
    const { groups, slim } = session.config;
    const registry = new Registry();
    const modules = await Promise.all(groups.map((name) => groupNamed(name).load()));
    for (const { tools, parts = [] } of modules) {
      for (const part of parts) session.part(part);
      // A group that the user asked for by name is wanted whole, also under --slim.
      for (const tool of tools) if (!slim || tool.slim || !isDefaultGroup(tool.group)) registry.add(tool);
    }
    for (const name of groups) {
      const { warning } = groupNamed(name);
      if (warning) session.log.warn(`${name} is on. ${warning}`);
    }
    return registry;
  }

  get tools(): Tool[] {
    return [...this.#tools.values()];
  }

  add(tool: Tool): void {
    if (this.#tools.has(tool.name)) throw new Error(`A tool named ${tool.name} already exists.`);
    this.#tools.set(tool.name, tool);
  }

  find(name: string): Tool {
    const tool = this.#tools.get(name);
    if (tool) return tool;
    const hint = didYouMean(name, [...this.#tools.keys()]);
    throw new ToolError(
      'unknown_tool',
      `There is no tool ${JSON.stringify(clip(name, 80))} here. It may be in a group that --caps turns on, or hidden by --slim.${hint}`,
    );
  }
}

function isDefaultGroup(group: GroupName | 'module'): boolean {
  return (DEFAULT_GROUPS as readonly string[]).includes(group);
}
