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
  {
    name: 'news.rss',
    type: 'feed',
    make: () =>
      Buffer.from(
        '<?xml version="1.0"?><rss version="2.0"><channel><title>Pier news</title><item><title>Winter timetable</title>' +
          '<link>https://pier.test/a/17</link><description>&lt;p&gt;No boats&lt;/p&gt;</description></item></channel></rss>',
      ),
    words: 'Winter timetable',
  },
  { name: 'notice.txt', type: 'text', make: () => Buffer.from('The gangway is closed.\n'), words: 'gangway is closed' },
];
