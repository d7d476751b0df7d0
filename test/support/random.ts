/** A seeded source of random choices. */

export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1) ^ 0x5bd1e995;
  const word = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (mixed ^ (mixed >>> 15)) >>> 0;
  };
  const below = (limit) => word() % limit;
  return { word, below, pick: (choices) => choices[below(choices.length)] };
}

export const seeds = (count, first = 1) => Array.from({ length: count }, (_, index) => first + index);
