// Builds dist/, then the MCP bundle.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import './ensure-built.js';

const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const output = resolve(`${name}-${version}.mcpb`);
// On a fresh clone, what it imports has only now been installed.
const { packBundle } = await import('./pack-bundle.js');
await packBundle(output);
console.log(output);
