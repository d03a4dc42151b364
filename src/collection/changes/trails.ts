// A list of the pages that this visitor has seen tells of the crawl's own order, and nothing of the site.

const TRAIL =
  /^(?:trace|recently (?:viewed|visited)(?: pages)?|zuletzt angesehen|piste|traza|traccia|вы посетили|недавно просмотренные|您的足迹) ?[:：]((?: ?[•»›].*)?)$/i;

/** The other lines, and the names of the pages in such lists. */
export function splitOffTrails(all: string[]): { lines: string[]; visited: Set<string> } {
  const names = all.flatMap((line) => TRAIL.exec(line)?.[1]?.split(/[•»›]/) ?? []);
  return {
    lines: all.filter((line) => !TRAIL.test(line)),
    visited: new Set(names.map((name) => name.trim()).filter(Boolean)),
  };
}
