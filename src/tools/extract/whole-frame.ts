import type { Frame, PageElement } from '../../browser/frame.js';
import { discoverClosedRoots } from '../../browser/reading/outline.js';
import type { ToolContext } from '../define.js';
import { currentPage } from '../shared/pages.js';

/** The frame to extract from, with its closed shadow roots made readable, and the element that `selector` names. */
export async function wholeFrame(
  context: ToolContext,
  selector?: string,
): Promise<{ frame: Frame; element?: PageElement }> {
  const scope = await (await currentPage(context)).scope(selector);
  await discoverClosedRoots(scope.frame);
  return scope;
}
