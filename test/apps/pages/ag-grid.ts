import { AllCommunityModule, createGrid, ModuleRegistry } from 'ag-grid-community';
import { show, tell } from './page.js';

ModuleRegistry.registerModules([AllCommunityModule]);
const PORTS = ['Oslo', 'Lima', 'Cork', 'Perth', 'Split'];
const part = show('<h1>Boats</h1><div id="grid" style="height:420px"></div>');
const grid = createGrid(part('grid'), {
  columnDefs: [
    { field: 'boat', pinned: 'left' },
    { field: 'port', filter: true, floatingFilter: true },
    { field: 'tons', editable: true },
  ],
  rowData: Array.from({ length: 500 }, (_, index) => ({
    boat: `Boat ${index + 1}`,
    port: PORTS[index % PORTS.length],
    tons: 1000 + ((index * 137) % 500),
  })),
});
tell(() => {
  const rows = [];
  grid.forEachNodeAfterFilterAndSort(({ data }) => rows.push([data.boat, data.port, String(data.tons)]));
  return { rows, top: grid.getVerticalPixelRange().top, lastDrawn: grid.getLastDisplayedRowIndex() };
});
