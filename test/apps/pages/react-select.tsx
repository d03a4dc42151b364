import Select from 'react-select';
import AsyncSelect from 'react-select/async';
import { showForm } from './react-page.js';

const optionsOf = (...labels: string[]) => labels.map((label) => ({ label, value: label.toLowerCase() }));
const search = async (text: string) =>
  optionsOf(...(await (await fetch(`/boats?q=${encodeURIComponent(text)}`)).json()));

showForm({ port: null, cargo: [], boat: null }, (_state, set) => (
  <>
    <label htmlFor="port">Port</label>
    <Select inputId="port" options={optionsOf('Oslo', 'Lima', 'Cork')} onChange={({ value }) => set({ port: value })} />
    <label htmlFor="cargo">Cargo</label>
    <Select
      inputId="cargo"
      isMulti
      options={optionsOf('Tea', 'Figs', 'Salt', 'Rope')}
      onChange={(chosen) => set({ cargo: chosen.map(({ value }) => value) })}
    />
    <label htmlFor="boat">Boat</label>
    <AsyncSelect inputId="boat" loadOptions={search} onChange={({ value }) => set({ boat: value })} />
  </>
));
