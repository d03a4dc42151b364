import type { Sample } from '../reader.js';

export const SAMPLES: Sample[] = [
  {
    name: 'notice.html',
    type: 'html',
    make: () =>
      Buffer.from(
        '<!doctype html><title>Notice</title><h1>Harbour</h1><p>Dues rise to 417 crowns<table><tr><th>Berth<th>Due<tr><td>7<td>417</table>',
      ),
    words: 'Dues rise to 417 crowns',
  },
];
