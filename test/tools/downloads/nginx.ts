import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { findOnPath, unpackPackage } from '../../../src/lab/provision/apt.js';
import { issueCertificate, loadCa } from '../../../src/lab/sites/certificates.js';
import { originOf, publishSite } from '../../../src/lab/sites/hosts.js';
import { lab } from '../../harness/lab.js';
import { descendantsOf } from '../../harness/processes.js';
import { tempFolder } from '../../harness/temp-folder.js';

/** Debian's nginx as a site of the lab, with one file. */
export async function serveByNginx(file: Buffer, directives: string) {
  const program = findOnPath('nginx') ?? join(await unpackPackage('nginx'), 'usr/sbin/nginx');
  const folder = tempFolder();
  const host = `nginx-${process.pid}.test`;
  const { key, cert } = await issueCertificate(loadCa(lab.folder), host);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path temp;`);
  const socket = join(folder, 'socket');
  // The rewrite log has a request as it arrives. The access log would lack those of a worker that is killed.
  const conf = `daemon off; pid pid; user ${userInfo().username}; events {} error_log log notice;
    http { access_log off; ${temporary.join(' ')} default_type application/octet-stream;
      server { listen "unix:${socket}" ssl; ssl_certificate cert; ssl_certificate_key key; root .; ${directives}
        rewrite_log on; set $asked "range:$http_range"; if ($asked ~ "^range:") {} } }`;
  for (const [name, content] of Object.entries({ key, cert, conf, 'file.bin': file }))
    writeFileSync(join(folder, name), content);
  const nginx = spawn(program, ['-p', folder, '-c', 'conf', '-e', 'log'], { stdio: 'inherit' });
  const ended = once(nginx, 'exit');
  await expect.poll(() => existsSync(socket)).toBe(true);

  const counts = { connections: 0 };
  const counter = createServer((client) => {
    counts.connections++;
    const backend = connect(socket);
    backend.on('error', () => client.destroy());
    client.on('error', () => undefined).on('close', () => backend.destroy());
    client.pipe(backend).pipe(client);
  });
  const withdraw = await publishSite(lab.folder, 'https', host, counter);
  onTestFinished(async () => {
    withdraw();
    nginx.kill();
    await ended;
  });
  return {
    url: `${originOf('https', host, lab.sitePorts)}/file.bin`,
    counts,
    /** The byte from which each request asked for the file. */
    startsAsked: () =>
      Array.from(readFileSync(join(folder, 'log'), 'utf8').matchAll(/matches "range:(?:bytes=(\d+))?/g), ([, start]) =>
        Number(start ?? 0),
      ),
    /** nginx starts another at once. */
    killWorker: () => process.kill(descendantsOf(nginx.pid)[0].pid, 'SIGKILL'),
  };
}
