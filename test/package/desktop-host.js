// Runs a bundle's entry point the way Claude Desktop does: inside an Electron helper process, which passes messages
// through stand-ins for stdin and stdout. The first argument is the entry point.
import { Socket } from 'node:net';
import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';

const [fromApp, toApp] = [3, 4].map((fd) => new Socket({ fd, readable: fd === 3, writable: fd === 4 }));
const stdin = new PassThrough();
fromApp.pipe(stdin, { end: false });
// The app stops its helpers with a signal.
fromApp.on('end', () => process.kill(process.pid, 'SIGTERM'));

Object.defineProperty(process, 'stdin', { value: stdin });
process.stdout.write = (...args) => toApp.write(...args);
Object.defineProperty(process.versions, 'electron', { value: '37.10.0' });
process.execPath = '/Applications/Claude.app/Contents/Frameworks/Claude Helper (Plugin)';
process.argv = [process.execPath, process.argv[2]];
await import(pathToFileURL(process.argv[1]).href);
