/** Puts a computation off until it is needed, and then keeps its result. */

export function once<Result>(compute: () => Result): () => Result {
  let known: Result | undefined;
  return () => {
    known ??= compute();
    return known;
  };
}
