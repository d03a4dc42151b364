/** The candidate that a mistyped name most likely means, if any is close. */
function nearest(typed: string, candidates: readonly string[]): string | undefined {
  const simplify = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, '');
  const word = simplify(typed);
  const scored = candidates.map((name) => {
    const distance = editDistance(word, simplify(name));
    return { name, score: word.length > 3 && simplify(name).includes(word) ? Math.min(distance, 2) : distance };
  });
  const [best] = scored.sort((a, b) => a.score - b.score);
  return best && best.score <= Math.max(2, word.length / 3) ? best.name : undefined;
}

export function didYouMean(typed: string, candidates: readonly string[]): string {
  const name = nearest(typed.slice(0, 100), candidates);
  return name === undefined ? '' : ` Did you mean ${name}?`;
}

function editDistance(from: string, to: string): number {
  let previous = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 0; row < from.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = (previous[column] ?? 0) + (from[row] === to[column] ? 0 : 1);
      current.push(Math.min(replace, (previous[column + 1] ?? 0) + 1, (current[column] ?? 0) + 1));
    }
    previous = current;
  }
  return previous[to.length] ?? 0;
}
