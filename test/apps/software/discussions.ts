// Three programs that show the same discussion: Fossil's forum, and the list archives public-inbox and MHonArc.
import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { ensureAptPackages, unpackPackage } from '../../../src/lab/provision/apt.js';
import { run } from '../../../src/lab/provision/run.js';
import { useScratch } from '../../harness/scratch.js';
import { type Handler, serveSite, type Site } from '../../harness/sites.js';
import { INSTALL_TIMEOUT_MS } from './cache.js';
import { filesOf } from './files.js';

export interface Message {
  author: string;
  /** In UTC, as `2019-03-14T09:26:00`. */
  date: string;
  subject: string;
  text: string;
  /** The index of the message that this one answers. */
  answers?: number;
}

type Scratch = ReturnType<typeof useScratch>;

function useProgram(start: (scratch: Scratch, site: Site) => Promise<Handler>) {
  const scratch = useScratch();
  const site = {} as Site;
  beforeAll(async () => Object.assign(site, await serveSite(await start(scratch, site))), INSTALL_TIMEOUT_MS);
  afterAll(() => site.close?.());
  return site;
}

/** Answers with what a program printed for one request: its headers, an empty line and the page. */
const answeredBy =
  (program: (url: URL) => Promise<string>): Handler =>
  async (request, response) => {
    const [, head, page] = /^([^]*?)\r\n\r\n([^]*)$/.exec(await program(new URL(request.url, 'https://site.test')));
    const status = Number(/^(?:Status:|HTTP\S+) (\d+)/m.exec(head)?.[1] ?? 200);
    const headers = [...head.matchAll(/^(Content-Type|Location): (.*)/gim)].flatMap((line) => line.slice(1));
    response.writeHead(status, headers).end(page);
  };

const digest = (algorithm: string, text: string) => createHash(algorithm).update(text).digest('hex');

/** The forum is at `/forum`. */
export function useFossil(messages: Message[]) {
  return useProgram(async ({ folder, save }, site) => {
    await ensureAptPackages(['libfuse2']);
    const program = join(await unpackPackage('fossil'), 'usr/bin/fossil');
    const fossil = (args: string[], input?: string) =>
      run('env', [`FOSSIL_HOME=${folder}`, 'USER=keeper', program, ...args], { cwd: folder, input });
    mkdirSync(join(folder, 'posts'));
    const posts: { id: string; root: string }[] = [];
    for (const { author, date, subject, text, answers } of messages) {
      const parent = posts[answers];
      const place = parent ? `G ${parent.root}\nI ${parent.id}` : `H ${subject.replaceAll(' ', '\\s')}`;
      const cards = `D ${date}\n${place}\nN text/x-markdown\nU ${author}\nW ${Buffer.byteLength(text)}\n${text}\n`;
      const artifact = `${cards}Z ${digest('md5', cards)}\n`;
      const id = digest('sha3-256', artifact);
      save(`posts/${id}`, artifact);
      posts.push({ id, root: parent?.root ?? id });
    }
    await fossil(['reconstruct', 'forum.fossil', 'posts']);
    await fossil(['user', 'capabilities', 'nobody', 'h2', '-R', 'forum.fossil']);
    await fossil(['settings', 'auto-hyperlink', '0', '-R', 'forum.fossil']);
    return answeredBy(({ pathname, search }) =>
      fossil(
        ['http', 'forum.fossil', '--nojail', '--baseurl', site.origin],
        `GET ${pathname}${search} HTTP/1.0\r\n\r\n`,
      ),
    );
  });
}

function mailOf({ author, date, subject, text, answers }: Message, index: number): string {
  const headers = [
    `From: ${author} <${author}@harbour.test>`,
    'To: moorings@harbour.test',
    `Subject: ${answers === undefined ? '' : 'Re: '}${subject}`,
    `Date: ${new Date(`${date}Z`).toUTCString().replace('GMT', '+0000')}`,
    `Message-ID: <m${index}@harbour.test>`,
    ...(answers === undefined ? [] : [`In-Reply-To: <m${answers}@harbour.test>`]),
    'Content-Type: text/plain; charset=utf-8',
  ];
  return `${headers.join('\n')}\n\n${text}\n`;
}

/** The list is at `/moorings/`, and the thread of the first message at `/moorings/m0@harbour.test/T/`. */
export function usePublicInbox(messages: Message[]) {
  return useProgram(async ({ folder }, site) => {
    await ensureAptPackages(['libpublicinbox-perl']);
    const root = await unpackPackage('public-inbox');
    const call = (variables: string[], program: string, args: string[] = [], input?: string) =>
      run('env', [`HOME=${folder}`, ...variables, join(root, program), ...args], { input });
    const inbox = ['moorings', join(folder, 'inbox'), '/moorings', 'moorings@harbour.test'];
    await call([], 'usr/bin/public-inbox-init', ['-V2', '-L', 'basic', ...inbox]);
    await run('git', ['config', '-f', join(folder, '.public-inbox/config'), 'publicinboxmda.spamcheck', 'none']);
    for (const mail of messages.map(mailOf)) {
      await call(['ORIGINAL_RECIPIENT=moorings@harbour.test'], 'usr/bin/public-inbox-mda', ['--no-precheck'], mail);
    }
    return answeredBy(({ pathname, search }) => {
      const request = [`PATH_INFO=${pathname}`, `QUERY_STRING=${search.slice(1)}`, `REQUEST_URI=${pathname}${search}`];
      const server = ['REQUEST_METHOD=GET', 'SCRIPT_NAME=', 'HTTPS=on', `HTTP_HOST=${new URL(site.origin).host}`];
      return call([...request, ...server], 'usr/lib/cgi-bin/public-inbox.cgi');
    });
  });
}

/** The index is at `/maillist.html`, and the first message at `/msg00000.html`. */
export function useMhonarc(messages: Message[], messagesOnAPage = 2) {
  return useProgram(async ({ folder, save }) => {
    const root = await unpackPackage('mhonarc');
    const mails = messages.map((each, index) => `From list Thu Mar 14 09:26:00 2019\n${mailOf(each, index)}`);
    const program = ['-I', join(root, 'usr/share/mhonarc'), join(root, 'usr/bin/mhonarc')];
    const paging = ['-multipg', '-idxsize', String(messagesOnAPage)];
    await run('perl', [...program, ...paging, '-outdir', folder, save('mbox', mails.join('\n'))]);
    return filesOf(folder);
  });
}
