/** One line of a Markdown table. A cell's own bars and line ends cannot begin another cell or row. */
export function tableRow(cells: readonly string[]): string {
  return `| ${cells.map((cell) => cell.replace(/(\\*)\|/g, '$1$1\\|').replace(/\r\n?|\n/g, '<br>')).join(' | ')} |\n`;
}

/** The line under a table's first row. */
export function tableRule(columns: number): string {
  return `|${' --- |'.repeat(columns)}\n`;
}
