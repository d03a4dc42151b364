// What happens in a hidden tab must not show up in the report of an action in another tab.
import { type BrowsingContext, contextById } from '../gecko/contexts.js';
import { confine, type Confinement } from './confined-tabs.js';

/** The id of a hidden tab, or the empty string for all the tabs that the agent works in. */
export type Audience = string;

/** The hidden tabs, by Gecko's id of the tab, which its frames share. Closed tabs stay, for events that come late. */
const hidden = new Map<number | undefined, string>();

export function hideTab(id: string, confinement?: Confinement): void {
  const context = contextById(id);
  if (context) hidden.set(context.browserId, id);
  if (confinement) confine(id, confinement);
}

/** The browser would bring a tab to the front for a prompt of its own, such as an HTTP login. */
export function keepHiddenTabsBehind(): void {
  const withhold = (event: Event & { originalTarget?: { browsingContext?: BrowsingContext } }): void => {
    if (audienceOf(event.originalTarget?.browsingContext)) event.stopPropagation();
  };
  window.addEventListener('DOMWillOpenModalDialog', withhold, true);
}

export function audienceOf(context: Pick<BrowsingContext, 'browserId'> | null | undefined): Audience {
  return hidden.get(context?.browserId) ?? '';
}
