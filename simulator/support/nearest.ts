/** Finds the name that a misspelt one was probably meant to be. */

const LONGEST_COMPARED = 100;

/** The first of the closest candidates, if any is close enough. Case costs less than any other difference. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const wanted = name.toLowerCase();
  let allowed = name.length < 3 ? 0 : name.length < 7 ? 1 : 2;
  let best: string | undefined;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > allowed) continue;
    const distance = editDistance(wanted, candidate.toLowerCase());
    if (distance > allowed) continue;
    best = candidate;
    allowed = distance - 1;
  }
  return best;
}

/**
 * All the closest candidates that are close enough, since one of them is no likelier than another. A name that differs
 * only in its number, as `loop2` does from `loop3`, is another thing and no misspelling.
 */
export function likelyNames(name: string, candidates: Iterable<string>): string[] {
  if (name.length > LONGEST_COMPARED) return [];
  const stemOf = (text: string): string => text.replace(/\d+/g, '0');
  const distanceTo = (other: string): number => editDistance(name.toLowerCase(), other.toLowerCase());
  const stem = stemOf(name);
  const others = [...new Set(candidates)].filter(
    (other) => Math.abs(other.length - name.length) <= 2 && stemOf(other) !== stem,
  );
  const nearest = nearestName(name, others);
  if (nearest === undefined) return [];
  const least = distanceTo(nearest);
  return others.filter((other) => distanceTo(other) === least);
}

/** The closest few, however far off they are. One that holds the name counts as close. */
export function nearestNames(name: string, candidates: Iterable<string>, most = 3): string[] {
  const wanted = name.toLowerCase().slice(0, LONGEST_COMPARED);
  const distanceTo = (candidate: string): number => {
    const other = candidate.toLowerCase().slice(0, LONGEST_COMPARED);
    const distance = editDistance(wanted, other);
    return wanted.length > 2 && other.includes(wanted) ? Math.min(distance, 2) : distance;
  };
  return Array.from(new Set(candidates), (candidate) => ({ candidate, distance: distanceTo(candidate) }))
    .sort((a, b) => a.distance - b.distance || a.candidate.length - b.candidate.length)
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const present = [row];
    for (let column = 1; column <= b.length; column++) {
      const replaced = last[column - 1] + Number(a[row - 1] !== b[column - 1]);
      const isSwap = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      const swapped = isSwap ? beforeLast[column - 2] + 1 : Infinity;
      present.push(Math.min(last[column] + 1, present[column - 1] + 1, replaced, swapped));
    }
    beforeLast = last;
    last = present;
  }
  return last[b.length];
}
