// Lets `npm test` and `npm run demo` work on a fresh clone, so it may import nothing that needs installing.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/esbuild')) {
  console.error('Installing npm packages.');
  execSync('npm ci --ignore-scripts', { stdio: 'inherit' });
}
await import('./build.js');
