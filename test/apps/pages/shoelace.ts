import '@shoelace-style/shoelace/dist/components/button/button.js';
import '@shoelace-style/shoelace/dist/components/checkbox/checkbox.js';
import '@shoelace-style/shoelace/dist/components/dialog/dialog.js';
import '@shoelace-style/shoelace/dist/components/input/input.js';
import '@shoelace-style/shoelace/dist/components/option/option.js';
import '@shoelace-style/shoelace/dist/components/select/select.js';
import '@shoelace-style/shoelace/dist/components/switch/switch.js';
import '@shoelace-style/shoelace/dist/themes/light.css';
import { serialize } from '@shoelace-style/shoelace/dist/utilities/form.js';
import { show, tell } from './page.js';

const part: (id: string) => any = show(`<h1>Booking</h1><form id="form">
    <sl-input name="boat" label="Boat"></sl-input>
    <sl-select name="port" label="Port">
      <sl-option value="osl">Oslo</sl-option><sl-option value="lim">Lima</sl-option><sl-option value="ork">Cork</sl-option>
    </sl-select>
    <p><sl-switch name="power">Shore power</sl-switch> <sl-checkbox name="water">Fresh water</sl-checkbox></p>
    <sl-button type="submit">Book</sl-button> <sl-button disabled>Pay</sl-button>
  </form>
  <sl-dialog id="done" label="Booked">Your berth is number 14.</sl-dialog>`);
let booked = null;
part('form').addEventListener('submit', (event) => {
  event.preventDefault();
  booked = serialize(part('form'));
  part('done').show();
});
tell(() => ({ form: serialize(part('form')), booked, dialogOpen: part('done').open }));
