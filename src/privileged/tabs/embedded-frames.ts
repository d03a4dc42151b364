import { askDocument } from '../gecko/ask-document.js';
import { type BrowsingContext as Context, contextById, idOfContext } from '../gecko/contexts.js';
import { recoverLostWindow } from './lost-windows.js';

declare const BrowsingContext: { get(id: number): Context | null };
declare const window: { browsingContext: { children: { id: number; embedderElement: Element | null }[] } };

/** Marionette names an element under this key, by the id that BiDi knows it by too. */
const ELEMENT_KEY = 'element-6066-11e4-a52e-4f735466cecf';
/** Firefox shows a picture in a frame too, but that frame takes no input and has nothing to read. */
const PICTURE = /^image\/(?!svg)/;
/** A frame that is still blank after this many tries is taken to be blank on purpose. */
const MOST_TRIES = 40;
const RETRY_MS = 25;

export interface EmbeddedFrame {
  id: string;
  holder: { sharedId: string };
}

/**
 * The frames that show a document in an `object` or `embed` of this context, which ESR 140's BiDi cannot tell.
 * Undefined if the context's document did not answer.
 */
export async function embeddedFramesIn(context: string): Promise<EmbeddedFrame[] | undefined> {
  const held = (await askDocument(contextById(context), listHolders)) as
    { geckoId: number; holder: Record<typeof ELEMENT_KEY, string> }[] | undefined;
  const found = held?.map(async ({ geckoId, holder }) => {
    const frame = BrowsingContext.get(geckoId) ?? undefined;
    const isPicture = PICTURE.test(await contentTypeOf(frame));
    const id = frame && !isPicture ? idOfContext(frame) : undefined;
    return id === undefined ? [] : [{ id, holder: { sharedId: holder[ELEMENT_KEY] } }];
  });
  return found && (await Promise.all(found)).flat();
}

/**
 * A cross-site frame starts blank in the page's process, and its element can have loaded before we hear of the process
 * switch, so this retries.
 */
async function contentTypeOf(frame: Context | undefined): Promise<string> {
  for (let tries = 0; frame && tries < MOST_TRIES; tries++) {
    recoverLostWindow(frame);
    const type = await askDocument(frame, () => document.documentURI !== 'about:blank' && document.contentType);
    if (typeof type === 'string') return type;
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
  return '';
}

function listHolders(): unknown[] {
  return window.browsingContext.children.flatMap(({ id, embedderElement: holder }) =>
    holder?.matches('object,embed') ? { geckoId: id, holder } : [],
  );
}
