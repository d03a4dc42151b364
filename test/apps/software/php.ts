import { writeFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { join } from 'node:path';
import { run } from '../../../src/lab/provision/run.js';
import { LOOPBACK } from '../../../src/support/listen.js';
import { OwnedProcess } from '../../../src/support/processes/owned-process.js';
import { until } from '../../../src/support/wait.js';
import { serveSite, type Site } from '../../harness/sites.js';

const EXTENSIONS = 'ctype dom fileinfo iconv intl mbstring pdo pdo_sqlite simplexml tokenizer xml xmlreader xmlwriter';
/** With these gone, and no curl or sockets extension, an application cannot dial out whatever its settings are. */
const NETWORK_FUNCTIONS =
  'fsockopen,pfsockopen,stream_socket_client,mail,gethostbyname,gethostbynamel,gethostbyaddr,dns_get_record,checkdnsrr,getmxrr';

function commandLine(root: string, settings: string[] = []): [string, string[]] {
  const all = [
    `extension_dir=${join(root, 'usr/lib/php/20220829')}`,
    ...EXTENSIONS.split(' ').map((name) => `extension=${name}`),
    `include_path=.:${join(root, 'usr/share/php')}`,
    'allow_url_fopen=0',
    `disable_functions=${NETWORK_FUNCTIONS}`,
    'memory_limit=512M',
    ...settings,
  ];
  return [join(root, 'usr/bin/php8.2'), ['-n', ...all.flatMap((setting) => ['-d', setting])]];
}

/** Runs PHP to its end, and gives what it printed. */
export function runPhp(root: string, args: string[]): Promise<string> {
  const [php, options] = commandLine(root);
  return run(php, [...options, ...args]);
}

/**
 * Puts PHP's own server, on loopback, behind a site of the lab. `configure` writes the application's settings for that
 * site's origin into `folder`, and gives the PHP code that runs before each request to lead the application to them.
 */
export async function servePhp(
  root: string,
  documents: string,
  folder: string,
  configure: (origin: string) => string,
): Promise<Site> {
  const site = await serveSite((request, response) => {
    const { method, url: path } = request;
    const headers = { ...request.headers, 'x-forwarded-proto': 'https' };
    const onward = forward({ host: LOOPBACK, port, method, path, headers, agent: false }, (answer) => {
      delete answer.headers.connection;
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    request.pipe(onward.on('error', () => response.destroy()));
  });
  const prelude = join(folder, 'prelude.php');
  writeFileSync(prelude, `<?php ${configure(site.origin)}`);
  const [php, options] = commandLine(root, [
    `auto_prepend_file=${prelude}`,
    'zend_extension=opcache',
    'display_errors=0',
    'max_execution_time=0',
    `session.save_path=${folder}`,
    `sys_temp_dir=${folder}`,
  ]);
  const server = new OwnedProcess(php, [...options, '-S', `${LOOPBACK}:0`, '-t', join(root, documents)], {
    env: { PHP_CLI_SERVER_WORKERS: '3' },
  });
  const port = await until(() => {
    if (!server.running) throw new Error(`PHP ended: ${server.output}`);
    return /:(\d+)\) started/.exec(server.output)?.[1];
  }, AbortSignal.timeout(60_000));
  return { ...site, close: () => site.close().then(() => server.stop()) };
}
