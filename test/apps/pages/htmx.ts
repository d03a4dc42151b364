import htmx from 'htmx.org';
import { show } from './page.js';

show(`<h1>Boats</h1>
  <input type="search" name="q" aria-label="Find a boat" hx-get="/boats" hx-trigger="input changed delay:500ms" hx-target="#boats">
  <table><thead><tr><th>Boat<th>Action</thead><tbody id="boats" hx-get="/boats" hx-trigger="load"></tbody></table>`);
htmx.process(document.body);
