import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sends, withoutRefs } from '../harness/browsing.js';
import { added, useAgent } from './agent.js';
import { useLibrary } from './software/libraries.js';

const agent = useAgent();

describe('ag-grid', () => {
  const grid = useLibrary('ag-grid');
  const table = async () => (await agent.call('browser_extract_tables')).tables[0];
  const boatsOf = (rows: string[][]) => rows.filter(([name]) => /^Boat \d/.test(name));

  it('reads as a table of which only a part is drawn', async () => {
    const { $text } = await agent.open(grid.url());
    const { rows, lastDrawn } = await grid.state();
    expect($text).toContain(`${lastDrawn + 1} of 500 rows`);
    expect(withoutRefs($text)).toContain('clickable "Boat 1" | clickable "Oslo" | clickable "1000"');
    expect(boatsOf((await table()).rows)).toEqual(rows.slice(0, lastDrawn + 1));
  });

  it('sorts, and reads in the new order', async () => {
    await agent.open(grid.url());
    await agent.click('text=Tons');
    const reply = await agent.click('text=Tons');
    const { rows } = await grid.state();
    expect(rows[0][2]).toBe('1499');
    expect(added(reply)).toContain('descending');
    expect(boatsOf((await table()).rows).slice(0, 10)).toEqual(rows.slice(0, 10));
  });

  it('filters after its delay', async () => {
    await agent.open(grid.url());
    const reply = await agent.type(agent.ref('textbox "Port Filter Input"'), 'Cork');
    expect((await grid.state()).rows).toHaveLength(100);
    expect(added(reply)).toContain('Boat 23');
  });

  it('scrolls to its last row, and only then is at the end', async () => {
    await agent.open(grid.url());
    const target = agent.ref('grid ');
    expect((await agent.call('browser_scroll', { target, delta_y: 2000 })).at_end).toBe(false);
    expect((await grid.state()).top).toBe(2000);
    expect((await agent.call('browser_scroll', { target, delta_y: 50_000 })).at_end).toBe(true);
    expect(await agent.outline()).toContain('"Boat 500"');
  });

  it('edits a cell that has no ref', async () => {
    await agent.open(grid.url());
    await agent.call('browser_click', { target: 'text=1274', double: true });
    await agent.type(agent.ref(/(spinbutton|textbox) "Input Editor"/), '77', { submit: true });
    expect((await grid.state()).rows[2]).toEqual(['Boat 3', 'Cork', '77']);
  });
});

describe('SortableJS', () => {
  const sortable = useLibrary('sortable');
  async function drag(start: string, end: string) {
    await agent.open(sortable.url());
    return agent.call('browser_drag', { start: `text=${start}`, end: `text=${end}` });
  }

  it('reorders a list by native drag and drop', async () => {
    const reply = await drag('Wren', 'Heron');
    expect(await sortable.state()).toMatchObject({ waiting: ['Merlin', 'Heron', 'Wren'], dragging: false });
    expect(reply.$text).toContain('Wren');
  });

  it('moves an item to another list', async () => {
    await drag('Merlin', 'Petrel');
    const { waiting, moored, dragging } = await sortable.state();
    expect([waiting, moored.toSorted(), dragging]).toEqual([['Wren', 'Heron'], ['Merlin', 'Petrel'], false]);
  });

  it('reorders a list that polls the pointer', async () => {
    await drag('Cook', 'Pilot');
    expect(await sortable.state()).toMatchObject({ crew: ['Mate', 'Pilot', 'Cook'], dragging: false });
  });
});

describe('Dropzone', () => {
  const dropzone = useLibrary('dropzone', {
    '/upload': (request, response) => request.resume().on('end', () => response.end()),
  });
  async function upload(name: string) {
    writeFileSync(join(agent.server.outputDir, name), 'Forty crates of tea');
    await agent.open(dropzone.url());
    return agent.call('browser_file_upload', { target: agent.ref('button "Drop files'), paths: [name] });
  }

  it('uploads a file, and shows no error mark', async () => {
    const reply = await upload('cargo.txt');
    expect(await dropzone.state()).toEqual([{ name: 'cargo.txt', status: 'success' }]);
    expect(dropzone.site.requests.findLast(({ url }) => url === '/upload').body).toContain('Forty crates of tea');
    expect(added(reply)).toContain('cargo.txt');
    expect(await agent.outline()).not.toMatch(/"Error"(?!.*(invisible|unseen|hidden))/);
  });

  it('gives the reason why a file was refused', async () => {
    const reply = await upload('cargo.csv');
    expect(await dropzone.state()).toEqual([{ name: 'cargo.csv', status: 'error' }]);
    expect(added(reply)).toContain("You can't upload files of this type.");
  });
});

describe('flatpickr', () => {
  const flatpickr = useLibrary('flatpickr');

  it('says that its read-only field may have opened, and gives a day of the next month', async () => {
    await agent.open(flatpickr.url());
    const target = agent.ref('textbox "Arrival"');
    expect((await agent.attempt('browser_type', { target, text: '2026-04-15' })).error).toMatch(
      /got the focus.*browser_snapshot/,
    );
    await agent.click(await agent.find(/clickable.*next/));
    await agent.click(await agent.find('"April 15, 2026"'));
    expect(await flatpickr.state()).toEqual(['2026-04-15']);
  });
});

describe('htmx', () => {
  const boats = new Set(['Wren', 'Merlin', 'Heron']);
  const queryOf = (url: string) => new URL(url, 'https://site.test').searchParams.get('q') ?? '';
  const row = (name: string) =>
    `<tr><td>${name}<td><button hx-delete="/boat?q=${name}" hx-confirm="Remove ${name}?" hx-target="closest tr" hx-swap="outerHTML swap:200ms">Remove</button>`;
  const htmx = useLibrary('htmx', {
    '/boats': (request, response) =>
      sends(
        [...boats]
          .filter((name) => name.includes(queryOf(request.url)))
          .map(row)
          .join('') || '<tr><td>No such boat',
      )(request, response),
    '/boat': (request, response) => {
      boats.delete(queryOf(request.url));
      response.end();
    },
  });

  it('reports what a debounced search found', async () => {
    await agent.open(htmx.url());
    const reply = await agent.type(agent.ref('searchbox'), 'Petrel');
    expect(htmx.site.requests.at(-1).url).toBe('/boats?q=Petrel');
    expect(added(reply)).toContain('No such boat');
  });

  it('removes a row after a confirmation', async () => {
    await agent.open(htmx.url());
    expect((await agent.click(agent.ref('"Merlin"'))).dialog).toMatchObject({ text: 'Remove Merlin?' });
    const reply = await agent.call('browser_handle_dialog', { accept: true });
    expect([...boats]).toEqual(['Wren', 'Heron']);
    expect(await agent.outline(), JSON.stringify(reply)).not.toContain('Merlin');
  });
});
