/** What a program needs to reach a Linux desktop. Many MCP clients pass on none of it. */
const DISPLAY_VARIABLES = ['DISPLAY', 'WAYLAND_DISPLAY', 'XAUTHORITY', 'XDG_RUNTIME_DIR'];

export const DISPLAY_REMEDY = `For a window, the client must pass on ${DISPLAY_VARIABLES.join(', ')}: \`torbrowser-mcp config\`, run on the desktop, prints an entry that does. --headless ends this notice.`;

export function hasDisplay(): boolean {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** The display variables of this process, if it runs on a Linux desktop. */
export function displayVariables(): Record<string, string> {
  if (process.platform !== 'linux' || !hasDisplay()) return {};
  const set = DISPLAY_VARIABLES.map((name) => [name, process.env[name] ?? ''] as const).filter(([, value]) => value);
  return Object.fromEntries(set);
}

/** Whether the output of a browser that exited says that it could not reach its display. */
export function blamesDisplay(output: string): boolean {
  return /cannot open display|don't have any display|no DISPLAY environment variable|Failed to (open|connect to) Wayland display/i.test(
    output,
  );
}
