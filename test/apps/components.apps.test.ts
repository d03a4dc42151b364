import { describe, expect, it } from 'vitest';
import { sends } from '../harness/browsing.js';
import { added, useAgent, whole } from './agent.js';
import { useLibrary } from './software/libraries.js';

const agent = useAgent();

describe('Bootstrap', () => {
  const bootstrap = useLibrary('bootstrap');
  async function openModal() {
    await agent.open(bootstrap.url());
    await agent.click(agent.ref('button "Actions"'));
    return agent.click(agent.ref('button "Rename"'));
  }

  it('reports a modal that fades in, and its closing', async () => {
    expect(added(await openModal())).toContain('dialog "Rename the boat"');
    const reply = await agent.type(agent.ref('textbox "New name"'), 'Petrel', { submit: true });
    expect(await bootstrap.state()).toEqual({
      name: 'Petrel',
      events: ['shown.bs.modal rename', 'hidden.bs.modal rename'],
    });
    expect(reply.$text).toMatch(/^-.*dialog "Rename the boat"/m);
  });

  it('does not submit a name that the field has cut', async () => {
    await openModal();
    const input = { target: agent.ref('textbox "New name"'), text: 'Storm Petrel the Second', submit: true };
    expect(whole(await agent.attempt('browser_type', input))).toMatch(/Storm Petrel(?! the)/);
    expect((await bootstrap.state()).name).toBe('Wren');
  });

  it('opens an accordion, reads a struck price, and hits the button that it pushed down', async () => {
    await agent.open(bootstrap.url());
    const fees = added(await agent.click(agent.ref('button "Fees"')));
    await agent.click(agent.ref('button "Agree"'));
    expect((await bootstrap.state()).events).toContain('agreed');
    expect(fees).toMatch(/A night costs\W+90\W+struck\W+60/);
    expect(fees).not.toMatch(/90 ?60/);
  });
});

describe('Shoelace', () => {
  const shoelace = useLibrary('shoelace');

  it('fills and sends a form of web components', async () => {
    await agent.open(shoelace.url());
    const values = {
      'textbox "Boat"': 'Wren',
      'combobox "Port"': 'Lima',
      'switch "Shore power"': true,
      'checkbox "Fresh water"': true,
    };
    const filled = await agent.fill(
      Object.fromEntries(Object.entries(values).map(([name, value]) => [agent.ref(name), value])),
    );
    expect(filled.skipped).toEqual([]);
    const reply = await agent.click(agent.ref('button "Book"'));
    expect((await shoelace.state()).booked).toEqual({ boat: 'Wren', port: 'lim', power: 'on', water: 'on' });
    expect(added(reply)).toContain('Your berth is number 14.');
  });

  it('refuses to click a disabled button', async () => {
    await agent.open(shoelace.url());
    expect((await agent.attempt('browser_click', { target: 'text=Pay' })).error).toContain('disabled');
  });
});

describe('react-select', () => {
  const select = useLibrary('react-select', {
    '/boats': sends('["Wren","Wrasse"]', { 'Content-Type': 'application/json' }),
  });

  it('chooses one option and several, in a call each', async () => {
    await agent.open(select.url());
    await agent.choose(agent.ref('combobox "Port"'), 'Lima');
    await agent.choose(agent.ref('combobox "Cargo"'), 'Figs', 'Rope');
    expect(await select.state()).toEqual({ port: 'lima', cargo: ['figs', 'rope'], boat: null });
  });

  it('chooses by keyboard from options that it fetches', async () => {
    await agent.open(select.url());
    expect(added(await agent.type(agent.ref('combobox "Boat"'), 'wr'))).toContain('option "Wrasse"');
    expect(whole(await agent.press('ArrowDown'))).toContain('Wrasse');
    await agent.press('Enter');
    expect((await select.state()).boat).toBe('wrasse');
  });
});

describe('MUI', () => {
  const mui = useLibrary('mui');

  it('chooses from a select and an autocomplete', async () => {
    await agent.open(mui.url());
    await agent.choose(agent.ref('combobox "Berth'), 'Long');
    await agent.choose(agent.ref('combobox "Port"'), 'Limerick');
    expect(await mui.state()).toMatchObject({ berth: 30, port: 'Limerick' });
  });

  it('sets a slider and a switch, and lists no shadow field', async () => {
    const { $text } = await agent.open(mui.url());
    await agent.fill({ [agent.ref('slider "Nights"')]: 4, [agent.ref('switch "Shore power"')]: true });
    expect(await mui.state()).toMatchObject({ nights: 4, power: true });
    expect($text).not.toContain('textbox');
  });

  it('removes a chip by its icon', async () => {
    const { $text } = await agent.open(mui.url());
    const [, , icon] = /"Tea"[^]*?\[ref=(e\d+)\][^]*?\[ref=(e\d+)\]/.exec($text);
    await agent.click(icon);
    expect((await mui.state()).cargo).toEqual(['Figs']);
  });

  it('confirms in a dialog', async () => {
    await agent.open(mui.url());
    expect(added(await agent.click(agent.ref('button "Cancel booking"')))).toContain('dialog "Give up the berth?"');
    const reply = await agent.click(agent.ref('button "Give up"'));
    expect(await mui.state()).toMatchObject({ cancelled: true, asking: false });
    expect(reply.$text).toMatch(/^-.*dialog "Give up the berth\?"/m);
  });
});

describe('Ant Design', () => {
  const antd = useLibrary('antd');

  it('chooses an option that its virtual list has not drawn, and several from another', async () => {
    await agent.open(antd.url());
    await agent.choose(agent.ref('combobox "Berth"'), 'Berth 41');
    await agent.choose(agent.ref('combobox "Cargo"'), 'Tea', 'Salt');
    expect(await antd.state()).toMatchObject({ berth: 41, cargo: ['tea', 'salt'] });
  });

  it('chooses an option that a click has shown', async () => {
    await agent.open(antd.url());
    await agent.click(agent.ref('combobox "Berth"'));
    await agent.click(agent.ref('"Berth 2"'));
    expect((await antd.state()).berth).toBe(2);
  });

  it('takes a typed date', async () => {
    await agent.open(antd.url());
    await agent.type(agent.ref('textbox "Arrival"'), '2026-04-15', { submit: true });
    expect((await antd.state()).arrival).toBe('2026-04-15');
  });

  it('sorts a table, and reports the new order', async () => {
    await agent.open(antd.url());
    const reply = await agent.click('text=Tons');
    expect((await antd.state()).order).toEqual(['Merlin', 'Wren', 'Heron']);
    expect(added(reply)).toContain('ascending');
    expect(added(reply)).toMatch(/Merlin|Wren/);
  });

  it('removes a row after a popover has asked', async () => {
    await agent.open(antd.url());
    expect(added(await agent.click(agent.ref('"Merlin"')))).toContain('Remove Merlin?');
    await agent.click(agent.ref('button "OK"'));
    expect((await antd.state()).boats.map(({ key }) => key)).toEqual(['Wren', 'Heron']);
  });
});
