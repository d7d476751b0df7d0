/** Writes assembly for many small functions, which are called in turn for ever. The more there are, the colder each is. */

const GROUP = 20;

const leaf = (index) => `f${index}: lw t0, 8(sp); addi t0, t0, ${index % 2000}; andi t1, t0, 4; beqz t1, 1f
  xor a0, a0, t0; slli a1, a0, 3; add a0, a0, a1
  1: sw t0, 8(sp); ret`;

const group = (index) => `g${index}: addi sp, sp, -16; sw ra, 0(sp)
  ${Array.from({ length: GROUP }, (_, member) => `call f${GROUP * index + member}`).join('\n')}
  lw ra, 0(sp); addi sp, sp, 16; ret`;

export function coldCode(functions, stack) {
  const each = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('\n');
  return `.globl _start
    _start: li sp, ${stack}
    round: ${each(functions / GROUP, (index) => `call g${index}`)}
    tail round
    ${each(functions / GROUP, group)}
    ${each(functions, leaf)}
  `;
}
