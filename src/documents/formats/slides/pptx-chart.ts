import { childOf, textOf, type XmlElement } from '../../containers/xml.js';
import { below } from './xml.js';

const DAYS_TO_1970 = { from1900: 25_569, from1904: 24_107 };
const DAY_MS = 86_400_000;

/** The values that a chart keeps of its sheet, as tables. Series that have the same categories share one. */
export function chartRows(chart: XmlElement): string[][][] {
  const is1904 = /^(1|true)$/.test(childOf(chart, 'date1904')?.attributes.val ?? '');
  const tables = new Map<string, { labels: Points; columns: { name: string; values: Points }[] }>();
  for (const series of below(chart, 'ser')) {
    const labels = pointsOf(childOf(series, 'cat') ?? childOf(series, 'xVal'), is1904);
    const values = pointsOf(childOf(series, 'val') ?? childOf(series, 'yVal'), is1904);
    const key = JSON.stringify([[...labels], labels.size > 0 || [...values.keys()]]);
    const table = tables.get(key) ?? { labels, columns: [] };
    table.columns.push({ name: below(childOf(series, 'tx'), 'v').map(textOf).join(' '), values });
    tables.set(key, table);
  }
  return [...tables.values()].map(({ labels, columns }) => {
    const places = new Set([labels, ...columns.map(({ values }) => values)].flatMap((points) => [...points.keys()]));
    const rows = [...places]
      .sort((one, other) => one - other)
      .map((place) => [labels.get(place) ?? '', ...columns.map(({ values }) => values.get(place) ?? '')]);
    return [['', ...columns.map(({ name }) => name)], ...rows];
  });
}

type Points = Map<number, string>;

function pointsOf(data: XmlElement | undefined, is1904: boolean): Points {
  const format = textOf(below(data, 'formatCode')[0]).replace(/"[^"]*"|\[[^[\]]*\]|\\.|General/gi, '');
  const isNumeric = below(data, 'numCache').length + below(data, 'numLit').length > 0;
  const points: Points = new Map();
  for (const point of below(data, 'pt')) {
    const [place, stored] = [Number(point.attributes.idx), textOf(childOf(point, 'v'))];
    const text = isNumeric ? shown(stored, format, is1904) : stored;
    // Categories on several levels have a point on each.
    points.set(place, points.has(place) ? `${text} ${points.get(place)}` : text);
  }
  return points;
}

function shown(stored: string, format: string, is1904: boolean): string {
  const value = Number(stored);
  if (stored === '' || !Number.isFinite(value)) return stored;
  // Excel shows 15 digits, and stores 4.4 as 4.4000000000000004.
  const rounded = (number: number): string => String(Number(number.toPrecision(15)));
  if (format.includes('%')) return `${rounded(value * 100)}%`;
  const date = new Date(Math.round((value - DAYS_TO_1970[is1904 ? 'from1904' : 'from1900']) * DAY_MS));
  if (!/[dy]|mmm/i.test(format) || Number.isNaN(date.getTime())) return rounded(value);
  return date.toISOString().replace(/(T00:00:00)?\.\d+Z$/, '');
}
