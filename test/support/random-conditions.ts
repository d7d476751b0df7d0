/** Random C expressions of the kind that a breakpoint's condition is. Some are faulty, as a user's are. */

const REGISTERS = ['$a0', '$a5', '$s0', '$sp', '$ra', '$pc', '$fa0', '$mepc', '$priv', '$cycles', '$instructions'];
const LITERALS = ['0', '1', '3', '-1', '31', '0x80000000', '4000000000', '1ull << 40', "'a'", '0.5', '2.5f'];
const TYPES = ['char', 'unsigned char', 'short', 'unsigned', 'long long', 'float', 'bool', 'int *'];
const OPERATORS = ['==', '!=', '<', '>=', '&&', '||', '+', '-', '*', '/', '%', '&', '|', '^', '<<', '>>'];

/** `random` is from `seeded`, and `variables` are expressions that the program gives a meaning. */
export function randomCondition(random, variables, depth = 3) {
  const { below, pick } = random;
  if (depth === 0 || below(4) === 0) return pick(pick([variables, variables, variables, REGISTERS, LITERALS]));
  const part = () => `(${randomCondition(random, variables, depth - 1)})`;
  const binary = () => `${part()} ${pick(OPERATORS)} ${part()}`;
  return pick([
    ...new Array(6).fill(binary),
    () => pick(['!', '-', '~', 'sizeof']) + part(),
    () => `(${pick(TYPES)})${part()}`,
    () => `${part()} ? ${part()} : ${part()}`,
    () => pick([`*&${pick(variables)}`, `((char *)$sp)[${part()} & 15]`]),
  ])();
}
