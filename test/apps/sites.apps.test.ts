import { describe, expect, it } from 'vitest';
import { added, useAgent, whole } from './agent.js';
import { DOKUWIKI_ADMIN, useDokuWiki } from './software/dokuwiki.js';
import { MEDIAWIKI_ADMIN, useMediaWiki } from './software/mediawiki.js';
import { usePythonManual } from './software/python-manual.js';

const agent = useAgent();
const article = async () => (await agent.call('browser_extract_readable')).$text;

const PROSE = 'The harbour office keeps a log of every boat, its cargo, and the hour at which it left. '.repeat(6);

describe('MediaWiki', () => {
  const wiki = useMediaWiki({
    Wren: 'A boat.',
    Merlin: 'Moored at berth four.',
    Fleet: `${PROSE}\n\nThe basin holds 10<sup>3</sup> boats. A night costs <del>90</del><ins>60</ins> euros.
{| class="wikitable sortable"
! Boat !! Tons !! Berths
|-
| [[Wren]] || 9 || 12<br>34
|-
| [[Merlin]] || 7 || 5
|}
${PROSE}`,
  });

  it('saves an edit with a summary', async () => {
    const text = "A '''small''' boat.\n\n== Crew ==\n* Åsa\n* 李";
    await agent.open(`${wiki.url('Wren')}&action=edit`);
    const fields = {
      [agent.ref('textbox "Wikitext source editor"')]: text,
      [agent.ref('textbox "Summary:"')]: 'Add the crew',
    };
    const reply = await agent.fill(fields, { submit: true });
    expect(reply.pressed_button).toContain('button "Save changes"');
    expect((await wiki.revisions('Wren'))[0]).toMatchObject({ text, summary: 'Add the crew' });
    expect(reply.title).toBe('Wren - Harbour');
    expect(await article()).toContain('Åsa');
  });

  it('shows which side of a difference is new, and saves nothing', async () => {
    await agent.open(`${wiki.url('Merlin')}&action=edit`);
    await agent.type(agent.ref('textbox "Wikitext source editor"'), 'Moored at berth nine.');
    const { $text } = await agent.click(agent.ref('button "Show changes"'));
    expect($text).toMatch(/−.*Moored at berth.*four.*\+.*Moored at berth.*nine/);
    expect(await wiki.revisions('Merlin')).toHaveLength(1);
  });

  it('keeps the meaning of an article in the outline, the Markdown and the table', async () => {
    const { $text } = await agent.open(wiki.url('Fleet'));
    const [markdown, { tables }] = [await article(), await agent.call('browser_extract_tables')];
    for (const reading of [$text, markdown]) {
      expect(reading).toMatch(/holds 10\D+3\D* boats/);
      // The wiki's host and port are random, and could hold these digits.
      expect(reading.replace(/https?:\/\/[\w.:-]+/g, '')).not.toMatch(/90 ?60|1234/);
    }
    expect(markdown).toMatch(/\| \[Wren\]\(.*Wren/);
    expect(tables[0].rows[0]).toEqual([expect.stringContaining('Wren'), '9', expect.stringMatching(/^12\D+34$/)]);
  });

  it('sorts a table, and reports the rows that moved', async () => {
    await agent.open(wiki.url('Fleet'));
    const reply = await agent.click(await agent.find(/"Tons"/));
    const { tables } = await agent.call('browser_extract_tables');
    expect(tables[0].rows.map((row) => row[1])).toEqual(['7', '9']);
    expect(added(reply)).toMatch(/Merlin|Wren/);
  });

  it('follows a search suggestion', async () => {
    await agent.open(wiki.url('Fleet'));
    await agent.type(agent.ref('searchbox'), 'Main P');
    expect((await agent.click(await agent.find('link "Main Page"'))).title).toMatch(/^(Main Page - )?Harbour$/);
  });

  it('signs in and watches a page', async () => {
    await agent.open(`${wiki.url('Special:UserLogin')}&returnto=Merlin`);
    const login = {
      [agent.ref('textbox "Username"')]: MEDIAWIKI_ADMIN.name,
      [agent.ref('textbox "Password"')]: MEDIAWIKI_ADMIN.password,
    };
    expect(whole(await agent.fill(login, { submit: true }))).not.toContain(MEDIAWIKI_ADMIN.password);
    await agent.click(agent.ref('link "Edit"'));
    await agent.fill({ [agent.ref('checkbox "Watch this page"')]: true });
    await agent.click(agent.ref('button "Save changes"'));
    expect(await wiki.query('SELECT wl_title FROM watchlist WHERE wl_namespace = 0')).toEqual([{ wl_title: 'Merlin' }]);
  });
});

describe('DokuWiki', () => {
  const wiki = useDokuWiki({
    start: '====== Harbour ======\nWelcome.',
    tides: '====== Tides ======\nHigh water at six.',
  });

  it('leaves the closed pickers out of its edit page, and saves an edit', async () => {
    const text = '====== Harbour ======\n  * Wren\n  * Merlin';
    await agent.open(`${wiki.url('start')}&do=edit`);
    const outline = await agent.outline();
    const fields = {
      [agent.ref(/textbox.*value="======/)]: text,
      [agent.ref('textbox "Edit summary"')]: 'List the boats',
    };
    await agent.fill(fields, { submit_with: agent.ref('button "Save"') });
    expect(wiki.file('data/pages/start.txt')).toBe(text);
    expect(wiki.file('data/meta/start.changes')).toContain('List the boats');
    expect(outline.split('\n').length).toBeLessThan(100);
  });

  it('reports a picker when it opens, and takes a smiley from it', async () => {
    await agent.open(`${wiki.url('notes')}&do=edit`);
    expect(added(await agent.click(agent.ref('button "Smileys"')))).toContain('button "FIXME"');
    await agent.click(agent.ref('button "FIXME"'));
    await agent.click(agent.ref('button "Save"'));
    expect(wiki.file('data/pages/notes.txt')).toContain('FIXME');
  });

  it('signs in and adds a user', async () => {
    await agent.open(`${wiki.url('start')}&do=login`);
    await agent.fill(
      {
        [agent.ref('textbox "Username"')]: DOKUWIKI_ADMIN.name,
        [agent.ref('textbox "Password"')]: DOKUWIKI_ADMIN.password,
      },
      { submit: true },
    );
    await agent.click(agent.ref('link "Admin"'));
    await agent.click(agent.ref('link "User Manager"'));
    const user = {
      User: 'pilot',
      Password: 'low-water-81',
      'once again': 'low-water-81',
      'Real Name': 'Harbour Pilot',
      Email: 'pilot@wiki.test',
    };
    const fields = {};
    for (const [name, value] of Object.entries(user))
      fields[await agent.find(new RegExp(`textbox "${name}:?"`))] = value;
    await agent.fill(fields);
    await agent.click(agent.ref('button "Add"'));
    expect(wiki.file('conf/users.auth.php')).toMatch(/^pilot:.+:Harbour Pilot:pilot@wiki\.test:/m);
  });
});

describe('Sphinx', () => {
  const manual = usePythonManual();

  it('finds a function with the search that runs in the page', async () => {
    await agent.open(manual.site.url('/search.html'));
    await agent.type(agent.ref('textbox "Search"'), 'isqrt', { submit: true });
    const reply = await agent.click(await agent.find('link "math.isqrt"'));
    expect(reply.url).toMatch(/library\/math\.html.*#math\.isqrt$/);
  });

  it('gives code in Markdown as its source has it', async () => {
    await agent.open(manual.site.url('/library/bisect.html'));
    const code = /^ {4}def index\(a, x\):\n( {8}.*\n)+/m
      .exec(manual.source('library/bisect'))[0]
      .replace(/^ {4}/gm, '');
    expect(await article()).toContain(code);
  });
});
