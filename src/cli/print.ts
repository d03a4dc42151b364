/** For subcommands only. While the server runs, stdout belongs to MCP. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** For what a person should read but a pipe should not get. */
export function printAside(text: string): void {
  process.stderr.write(`${text}\n`);
}
