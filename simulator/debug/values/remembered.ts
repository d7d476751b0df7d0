/** Keeps what was worked out from a frame's registers and memory for as long as those that it read stay the same. */

import type { Surroundings } from '../../firmware/dwarf/expression';

/** Notes something that the result depends on, and gives its present value. */
export type Depend = <Input>(read: () => Input) => Input;

export function remembered<Result>(compute: (depend: Depend) => Result): () => Result {
  let checks: (() => boolean)[] = [];
  let last: { readonly result: Result } | undefined;
  const depend: Depend = (read) => {
    const seen = read();
    checks.push(() => read() === seen);
    return seen;
  };
  return () => {
    if (last && checks.every((isSame) => isSame())) return last.result;
    last = undefined;
    checks = [];
    last = { result: compute(depend) };
    return last.result;
  };
}

/** The registers, the memory and the canonical frame address of `around`, each read of which is noted. */
export function noting(around: Surroundings, depend: Depend): Surroundings {
  return {
    xlen: around.xlen,
    register: (number) => depend(() => around.register(number)),
    memory: (address, size) => depend(() => around.memory(address, size)),
    cfa: () => depend(() => around.cfa?.()),
  };
}
