// The program inside a sandbox. It starts the parser's thread, and passes lines of JSON between that and the server.
import { readlinkSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Demand, Job, Parser } from './messages.js';
import { startThread } from './thread.js';

// The arguments name the server's namespaces, none of which this process may share.
if (['net', 'mnt', 'user'].some((kind) => process.argv.includes(readlinkSync(`/proc/self/ns/${kind}`)))) {
  process.stderr.write('bwrap: it did not confine the parser');
  process.exit(1);
}

let parser: Parser | undefined;
for await (const line of createInterface({ input: process.stdin })) {
  if (parser) parser.demand(JSON.parse(line) as Demand);
  else parser = startThread(JSON.parse(line) as Job, (message) => process.stdout.write(`${JSON.stringify(message)}\n`));
}
process.exit();
