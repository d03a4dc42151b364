const PLAIN_NUMBER = /^[-+]?(\d[\d,]*\.?\d*|\.\d+)(e[-+]?\d+)?%?$/i;

/** RFC 4180, with the byte-order mark that spreadsheets need to read UTF-8. */
export function toCsv(rows: string[][]): string {
  return `\ufeff${rows.map((row) => `${row.map(toField).join(',')}\r\n`).join('')}`;
}

// A spreadsheet would run a cell that starts like a formula, and the page chose its text.
function toField(cell: string): string {
  const text = /^\s*[=+\-@＝＋－＠]/.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
