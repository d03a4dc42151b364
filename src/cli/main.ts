#!/usr/bin/env node
// This file must parse on old Node versions, so it imports nothing until the version is known to be good.
const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);

if (major < 20 || (major === 20 && minor < 19)) {
  process.stderr.write(`torbrowser-mcp: Node.js 20.19 or later is needed, and this is ${process.versions.node}.\n`);
  process.exit(1);
}

void import('./program.js').then(({ runProgram }) => runProgram());
