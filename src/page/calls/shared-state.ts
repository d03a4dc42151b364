/** Each script is bundled with its own copy of these modules, so what they must all know is kept on the sandbox. */
export function sharedAmongScripts<State>(name: string, initial: State): State {
  return ((globalThis as Record<symbol, State | undefined>)[Symbol.for(`torbrowser-mcp:state:${name}`)] ??= initial);
}
