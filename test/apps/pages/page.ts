/** Fills the page, and gives a way to find its parts by id. */
export function show(html: string) {
  document.body.insertAdjacentHTML('beforeend', `<main style="margin:16px;max-width:760px">${html}</main>`);
  return (id: string) => document.getElementById(id);
}

/**
 * Answers the test's questions about the library's state. A request on each change would make the product wait for it,
 * and so hide a reply that comes too early.
 */
export function tell(state: () => unknown) {
  const socket = new WebSocket(`wss://${location.host}/state`);
  socket.onmessage = () => socket.send(JSON.stringify(state()));
}
