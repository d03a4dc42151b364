import { messageOf, ToolError, UsageError } from '../common/errors.js';
import { clip } from '../common/text.js';
import { MIB, readTextFileUpTo } from '../support/files/text-file.js';
import { type Assignment, lineFault, parseDotenv } from './dotenv.js';
import { hostMatches, parseHostPattern } from '../common/hosts.js';

const LARGEST_SECRETS_BYTES = MIB;
const HOSTS_SUFFIX = /_HOSTS$/i;

export interface Secret {
  name: string;
  value: string;
  /** The hosts on which the secret may be typed. With none, it is only masked. */
  hosts: string[];
}

/** The user's secrets, which the agent can have typed but is never shown. */
export class Secrets {
  constructor(readonly all: readonly Secret[] = []) {}

  static read(path: string): Secrets {
    try {
      return Secrets.parse(readTextFileUpTo(path, LARGEST_SECRETS_BYTES));
    } catch (error) {
      throw new UsageError(`--secrets: ${messageOf(error)}`);
    }
  }

  static parse(text: string): Secrets {
    const assignments = parseDotenv(text);
    const secrets = new Map<string, Secret>();
    const lines = new Map<string, number>();
    for (const { name, value, line } of assignments) {
      const first = lines.get(name);
      if (first !== undefined) throw lineFault(line, `repeats the name of line ${first}.`);
      lines.set(name, line);
      if (HOSTS_SUFFIX.test(name)) continue;
      if (value.trim() === '') throw lineFault(line, 'has no value. Give one, in quotes if it starts with #.');
      secrets.set(name, { name, value: value.toWellFormed(), hosts: [] });
    }
    for (const assignment of assignments.filter(({ name }) => HOSTS_SUFFIX.test(name))) {
      const secret = secrets.get(assignment.name.replace(HOSTS_SUFFIX, ''));
      if (!secret) throw lineFault(assignment.line, 'gives NAME_HOSTS, but no line gives that NAME.');
      secret.hosts = secret.hosts.concat(hostsIn(assignment));
    }
    return new Secrets([...secrets.values()]);
  }

  /** All that the agent may know. */
  describe(): Omit<Secret, 'value'>[] {
    return this.all.map(({ name, hosts }) => ({ name, hosts }));
  }

  named(name: string): Secret {
    const secret = this.all.find((each) => each.name === name);
    if (secret) return secret;
    const hint = this.all.length > 0 ? 'Use one of those listed.' : 'The user can give some with --secrets.';
    throw new ToolError('secret_not_found', `There is no secret ${JSON.stringify(clip(name, 80))}. ${hint}`, {
      secrets: this.describe(),
    });
  }
}

/** Throws unless a document of this origin may be given the secret. */
export function checkRecipient({ name, hosts }: Secret, origin: string): void {
  const refusal = (reason: string): ToolError => new ToolError('secret_not_allowed', `Nothing was typed: ${reason}.`);
  if (hosts.length === 0) throw refusal(`${name} has no hosts. The user can add a ${name}_HOSTS line to the file`);
  const url = /^https?:/.test(origin) ? new URL(origin) : undefined;
  if (!url || !hosts.some((host) => hostMatches(url.hostname, host)))
    throw refusal(`${name} is only for ${hosts.join(', ')}, and this field is on ${url?.hostname ?? 'no host'}`);
  if (url.protocol === 'http:' && !hostMatches(url.hostname, 'onion'))
    throw refusal(`the page came over plain HTTP, where the exit could read ${name}. Open it with https`);
}

function hostsIn({ value, line }: Assignment): string[] {
  try {
    return (value.match(/[^,;\s]+/g) ?? []).map(parseHostPattern);
  } catch {
    throw lineFault(line, 'is not a list of hosts such as example.org, example.net. Ports and paths are not taken.');
  }
}
