import { Modal } from 'bootstrap';
import 'bootstrap/dist/css/bootstrap.css';
import { show, tell } from './page.js';

const section = (id: string, title: string, body: string) => `<div class="accordion-item">
  <h2 class="accordion-header"><button class="accordion-button collapsed" data-bs-toggle="collapse" data-bs-target="#${id}" aria-expanded="false">${title}</button></h2>
  <div id="${id}" class="accordion-collapse collapse" data-bs-parent="#rules"><div class="accordion-body">${body}</div></div></div>`;
const part = show(`<h1 id="boat">Wren</h1>
  <div class="dropdown"><button class="btn btn-primary dropdown-toggle" data-bs-toggle="dropdown" aria-expanded="false">Actions</button>
    <ul class="dropdown-menu">
      <li><button class="dropdown-item" data-bs-toggle="modal" data-bs-target="#rename">Rename</button></li>
      <li><a class="dropdown-item disabled" href="#archived">Archive</a></li>
    </ul></div>
  <div class="accordion" id="rules">${section('fees', 'Fees', 'A night costs <del>90</del><ins>60</ins> euros.')}${section('hours', 'Hours', 'The gate shuts at ten.')}</div>
  <button class="btn btn-secondary" id="agree">Agree</button>
  <div class="modal fade" id="rename" tabindex="-1" aria-labelledby="rename-title"><div class="modal-dialog"><form class="modal-content" id="form">
    <div class="modal-header"><h2 class="modal-title" id="rename-title">Rename the boat</h2></div>
    <div class="modal-body"><label>New name <input class="form-control" id="name" maxlength="12"></label></div>
    <div class="modal-footer"><button class="btn btn-primary">Save</button></div>
  </form></div></div>`);
const state = { name: 'Wren', events: [] };
for (const type of ['shown.bs.modal', 'hidden.bs.modal', 'shown.bs.collapse']) {
  document.addEventListener(type, ({ target }) => state.events.push(`${type} ${(target as Element).id}`));
}
part('agree').onclick = () => state.events.push('agreed');
part('form').onsubmit = (event) => {
  event.preventDefault();
  part('boat').textContent = state.name = (part('name') as HTMLInputElement).value;
  Modal.getInstance(part('rename')).hide();
};
tell(() => state);
