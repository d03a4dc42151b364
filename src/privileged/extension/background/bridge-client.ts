import {
  ADDRESS_FILE,
  type BridgeAddress,
  type Exchange,
  type Progress,
  type Published,
} from '../../../common/extension/protocol.js';

const RETRY_MS = 200;

const address = fetch(ADDRESS_FILE).then((response) => response.json() as Promise<BridgeAddress>);
let outbox: Promise<unknown> = Promise.resolve();

// Posts a message to the server's bridge. It must survive a new identity, which cuts all of the browser's connections.
async function post(path: string, message: object): Promise<string> {
  const { origin, token } = await address;
  const request: RequestInit = {
    method: 'POST',
    headers: { Authorization: `Bearer ${token}` },
    body: JSON.stringify(message),
    cache: 'no-store',
    credentials: 'omit',
    redirect: 'error',
  };
  for (;;) {
    try {
      return await (await fetch(origin + path, request)).text();
    } catch {
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

/** The next state that the server wants. */
export async function nextState(progress: Progress): Promise<Published> {
  for (;;) {
    const answer = await post('/poll', progress);
    if (answer) return JSON.parse(answer) as Published;
  }
}

export function report(exchange: Exchange): void {
  outbox = outbox.then(() => post('/exchange', exchange));
}

/** Resolves once the server has all that was reported so far. */
export async function delivered(): Promise<void> {
  await outbox;
}
