import { DEFAULT_GROUPS, type GroupName } from '../session/config.js';
import type { Session } from '../session/session.js';
import { ToolError } from '../common/errors.js';
import { didYouMean } from '../support/nearest.js';
import { clip } from '../common/text.js';
import type { GroupModule, Tool } from '../tools/define.js';
import { GROUP_LOADERS } from '../tools/group-loaders.js';
import { groupNamed } from '../tools/groups.js';

/** The tools that a session offers. */
export class Registry {
  readonly #tools = new Map<string, Tool>();

  private constructor(private readonly slim: boolean) {}

  /** Loads the groups that are on, and sets up their parts in the session. */
  static async load(session: Session): Promise<Registry> {
    const { groups, slim } = session.config;
    const registry = new Registry(slim);
    const loaders: Record<GroupName, () => Promise<GroupModule>> = GROUP_LOADERS;
    const modules = await Promise.all(groups.map((name) => loaders[name]()));
    for (const { tools, parts = [] } of modules) {
      for (const part of parts) session.part(part);
      for (const tool of tools) registry.add(tool);
    }
    for (const name of groups) {
      const { warning } = groupNamed(name);
      if (warning) session.log.warn(`${name} is on. ${warning}`);
    }
    return registry;
  }

  /** What an MCP client is offered. A group that the user asked for by name is wanted whole, also under --slim. */
  get tools(): Tool[] {
    return this.all.filter((tool) => !this.slim || tool.slim === true || !isDefaultGroup(tool.group));
  }

  /** All tools, including those that --slim hides, which the driver can still call. */
  get all(): Tool[] {
    return [...this.#tools.values()];
  }

  readonly offers = (name: string): boolean => this.tools.some((tool) => tool.name === name);

  readonly has = (name: string): boolean => this.#tools.has(name);

  add(tool: Tool): void {
    if (this.#tools.has(tool.name)) throw new Error(`A tool named ${tool.name} already exists.`);
    this.#tools.set(tool.name, tool);
  }

  find(name: string, among: Tool[] = this.tools): Tool {
    const tool = among.find((each) => each.name === name);
    if (tool) return tool;
    const hint = didYouMean(
      name,
      among.map((each) => each.name),
    );
    const why = this.#tools.has(name) ? 'It is hidden by --slim.' : `It may be in a group that --caps turns on.${hint}`;
    throw new ToolError('unknown_tool', `There is no tool ${JSON.stringify(clip(name, 80))} here. ${why}`);
  }
}

function isDefaultGroup(group: GroupName | 'module'): boolean {
  return (DEFAULT_GROUPS as readonly string[]).includes(group);
}
