/** For subcommands only. While the server runs, stdout belongs to MCP. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}
