import Sortable from 'sortablejs';
import { show, tell } from './page.js';

const LISTS = { waiting: ['Wren', 'Merlin', 'Heron'], moored: ['Petrel'], crew: ['Cook', 'Mate', 'Pilot'] };
const item = (name: string) => `<li data-id="${name}" style="padding:8px;border:1px solid">${name}</li>`;
const part = show(
  Object.entries(LISTS)
    .map(([id, names]) => `<h2>${id}</h2><ul id="${id}" aria-label="${id}">${names.map(item).join('')}</ul>`)
    .join(''),
);
const lists = {
  waiting: Sortable.create(part('waiting'), { group: 'boats', animation: 150 }),
  moored: Sortable.create(part('moored'), { group: 'boats', animation: 150 }),
  // This one follows the pointer on a timer, without the browser's drag and drop.
  crew: Sortable.create(part('crew'), { forceFallback: true, animation: 150 }),
};
tell(() => ({
  ...Object.fromEntries(Object.entries(lists).map(([id, list]) => [id, list.toArray()])),
  dragging: Boolean(Sortable.active),
}));
