import { withoutLogin } from '../../common/text.js';
import { contextById } from '../gecko/contexts.js';

export interface ContextState {
  /** What the address bar shows. On an error page that is the address that failed. */
  url: string;
  documentUri: string;
  title: string;
  loading: boolean;
  dialogShowing?: boolean;
}

/** The state is read in the parent process, so it comes even while the page is busy or shows a dialog. */
export function contextState(id: string): ContextState | undefined {
  const context = contextById(id);
  const documentUri = context?.currentWindowGlobal?.documentURI?.spec ?? 'about:blank';
  return (
    context && {
      // `currentURI` can lag behind a document that has already loaded.
      url: /^https?:/.test(documentUri) ? withoutLogin(documentUri) : (context.currentURI?.spec ?? documentUri),
      documentUri,
      title: context.currentWindowGlobal?.documentTitle ?? '',
      loading: context.webProgress?.isLoadingDocument ?? false,
      dialogShowing: context.embedderElement?.hasAttribute('tabDialogShowing'),
    }
  );
}

/** Every document that a tab shows, its own first. */
export function documentsIn(id: string): { uri: string; origin: string }[] {
  const globals = (contextById(id)?.getAllBrowsingContextsInSubtree() ?? []).flatMap(
    // Firefox can lose track of a frame's current window, and that frame must not go unchecked.
    (context) => context.currentWindowGlobal ?? context.getWindowGlobals(),
  );
  return globals.map(({ documentURI, documentPrincipal: principal }) => ({
    uri: documentURI?.spec ?? 'about:blank',
    origin: principal.isNullPrincipal ? 'null' : principal.originNoSuffix,
  }));
}
