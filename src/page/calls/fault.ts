/** An error that the server turns into a tool error with this code. */
export function fault(code: string, message: string): Error {
  return Object.assign(new Error(message), { toolCode: code });
}
