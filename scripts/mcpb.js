// Builds the MCP bundle: dist/ and manifest.json, with the locked production dependencies.
import { execFileSync, execSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import './ensure-built.js';

// Selenium Manager fetches browsers and drivers, which the server never asks it to.
const LEFT_OUT = ['/dist/types', '/node_modules/selenium-webdriver/bin'];

const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const mcpb = (...args) =>
  execFileSync(process.execPath, ['node_modules/@anthropic-ai/mcpb/dist/cli/cli.js', ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: Infinity,
  });
const staging = mkdtempSync(join(tmpdir(), `${name}-mcpb-`));
const output = resolve(`${name}-${version}.mcpb`);
try {
  for (const file of ['dist', 'manifest.json', 'package.json', 'package-lock.json', 'LICENSE']) {
    cpSync(file, join(staging, file), { recursive: true });
  }
  writeFileSync(join(staging, '.mcpbignore'), LEFT_OUT.join('\n'));
  execSync('npm ci --omit=dev --ignore-scripts --no-audit --no-fund', { cwd: staging, stdio: 'inherit' });
  process.stdout.write(mcpb('validate', join(staging, 'manifest.json')));
  mcpb('pack', staging, output);
  console.log(output);
} finally {
  rmSync(staging, { recursive: true, force: true });
}
