import { describe, expect, it } from 'vitest';
import { DOT, useReaders } from './readers.js';

const { site, show, outlineOf, text, markdown, tables } = useReaders();

const GRID = `<div role="grid" aria-label="Boats" aria-rowcount="501">
  <div role="row" aria-rowindex="1"><span role="columnheader" aria-sort="descending">Name</span> <span role="columnheader">Tons</span></div>
  <div style="height:90px;overflow:auto"><div style="height:15000px;position:relative">
  <div role="row" aria-rowindex="3" style="position:absolute;top:30px"><span role="gridcell">Merlin</span> <span role="gridcell">7</span></div>
  <div role="row" aria-rowindex="2" style="position:absolute;top:0"><span role="gridcell">Wren</span> <span role="gridcell">9</span></div></div></div></div>`;

describe('grids', () => {
  it('outline: rows of a virtual grid come in DOM order, with no row number', async () => {
    expect((await outlineOf(GRID)).slice(2)).toEqual(['  row #1 "Wren" | "9"', '  row #2 "Merlin" | "7"']);
  });

  it('outline: does not say that a grid has more rows than it shows', async () => {
    expect((await outlineOf(GRID))[0]).toBe('grid "Boats" [2 of 500 rows]');
  });

  it('outline: does not say how a column is sorted', async () => {
    expect((await outlineOf(GRID))[1]).toBe('  row "Name" [sorted=descending] | "Tons"');
  });

  it('tables: an ARIA grid is not found', async () => {
    await show(GRID);
    expect(await tables()).toMatchObject([
      {
        caption: 'Boats',
        headers: ['Name', 'Tons'],
        rows: [
          ['Wren', '9'],
          ['Merlin', '7'],
        ],
        sorted_by: [{ column: 0, order: 'descending' }],
        note: expect.stringContaining('2 of 500 rows'),
      },
    ]);
    expect(await text()).toBe('⟦2 of 500 rows⟧\nName ⟦sorted: descending⟧\tTons\nWren\t9\nMerlin\t7');
    expect(await markdown()).toBe(
      '⟦2 of 500 rows⟧\n\n| Name ⟦sorted: descending⟧ | Tons |\n| --- | --- |\n| Wren | 9 |\n| Merlin | 7 |',
    );
  });

  it('estimates the rows of a virtual table that does not state their number', async () => {
    const rows = '<tr style="height:30px"><td>Wren'.repeat(5);
    const pane = (inner: string) => `<div style="height:100px;overflow:auto">${inner}</div>`;
    const table = (more = '') => `<table style="border-spacing:0">${rows}${more}</table>`;
    expect((await outlineOf(pane(table('<tr style="height:5850px"><td>'))))[0]).toBe('table [5 of about 200 rows]');
    expect((await tables())[0].note).toContain('5 of about 200 rows');
    const whole = await outlineOf(pane(table()) + pane(`${table()}<p style="height:900px">Notes`));
    expect(whole.filter((line) => line.startsWith('table'))).toEqual(['table', 'table']);
  });

  it('does not take the handles between cells for columns', async () => {
    const outline = await show(
      '<div role=grid><div role=row><div role=gridcell>Wren</div><span></span><div role=gridcell></div><div role=gridcell>9</div></div></div>',
    );
    expect(outline).toContain('row "Wren" |  | "9"');
  });

  it('does not count a row of filters as data', async () => {
    const outline = await outlineOf(`<div role=grid aria-rowcount=502><div role=rowgroup>
      <div role=row aria-rowindex=1><div role=columnheader>Name</div></div>
      <div role=row aria-rowindex=2><div role=gridcell><input aria-label=Filter></div></div></div>
      <div role=rowgroup><div role=row aria-rowindex=3><div role=gridcell>Wren</div></div></div></div>`);
    expect(outline).toEqual(['grid [1 of 500 rows]', '  row "Name"', '  row textbox "Filter"', '  row #1 "Wren"']);
    expect(await tables()).toMatchObject([{ headers: ['Name'], rows: [['Wren']] }]);
  });

  it('joins the rows of pinned and scrolling panes', async () => {
    const pane = (column: number, cells: string[]) =>
      `<div role=rowgroup>${cells.map((cell, n) => `<div role=row aria-rowindex=${n + 1}><div role=gridcell aria-colindex=${column}>${cell}</div></div>`).join('')}</div>`;
    const outline = await outlineOf(
      `<div role=grid aria-colcount=5 style="display:flex">${pane(2, ['9', '7'])}${pane(1, ['Wren', 'Merlin'])}</div>`,
    );
    expect(outline).toEqual(['grid [2 of 5 columns]', '  row "Wren" | "9"', '  row "Merlin" | "7"']);
  });
});

describe('tables', () => {
  const icon = (alt: string) => `<img src="${DOT}" width="16" height="16" alt="${alt}">`;

  it('tables: a cell that holds only an image is empty', async () => {
    await show(`<table><tr><th>Boat<th>Paid<tr><td>Wren<td>${icon('yes')}<tr><td>Merlin<td><i class="fa fa-xmark"></i>
      <tr><td>Tern<td><input type=checkbox checked></table>`);
    expect((await tables())[0].rows).toEqual([
      ['Wren', 'yes'],
      ['Merlin', '⟦icon: xmark⟧'],
      ['Tern', '⟦checked⟧'],
    ]);
  });

  it('names the icons in cells, leaves out hidden columns, and counts hidden rows', async () => {
    await show(`<style>.off{display:none}</style><table><tr><th>Mirror<th class=off>Key<th>Up
      <tr><td>north<td class=off>k1<td>${icon('yes')}<tr class=off><td>filtered<td class=off>k3<td>no</table>`);
    expect(await tables()).toMatchObject([{ headers: ['Mirror', 'Up'], rows: [['north', 'yes']], hidden_rows: 1 }]);
  });

  it('keeps struck text, powers, lines and links in cells, and no password', async () => {
    await show(`<table><tr><td><del>90</del>60<td>10<sup>3</sup><td>12<br>34<td><a href=/wren.pdf>Papers</a>
      <td><input type=password value=hunter2></table>`);
    const [table] = await tables();
    expect(table.rows[0].slice(0, 4)).toEqual(['⟦struck: 90⟧ 60', '10^3', '12\n34', 'Papers']);
    expect(table.links).toEqual([{ row: 0, column: 3, text: 'Papers', href: site.url('/wren.pdf') }]);
    expect(JSON.stringify(table) + (await text()) + (await markdown())).not.toContain('hunter2');
  });
});
