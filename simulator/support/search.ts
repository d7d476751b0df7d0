/** Binary search in a list that is sorted by address. */

/** The index of the last item at or below `address`, or -1. */
export function lastAtOrBelow(items: readonly { readonly address: number }[], address: number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
