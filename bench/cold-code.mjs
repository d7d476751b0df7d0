/** Writes assembly for about a megabyte of functions, each of which is called only a few times. */

const FUNCTIONS = 4096;
const CALLS = 5;
const OPERATIONS = ['add', 'xor', 'sub', 'or', 'mul', 'sll', 'and', 'sltu'];

export function coldCode() {
  let state = 1;
  const below = (limit) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 8) % limit;
  };
  const register = () => `a${below(8)}`;
  const statement = () => [
    `lw ${register()}, ${4 * below(256)}(sp)`,
    `${OPERATIONS[below(OPERATIONS.length)]} ${register()}, ${register()}, ${register()}`,
    `addi ${register()}, ${register()}, ${below(2048)}`,
    `bltu ${register()}, ${register()}, 1f`,
    `xori ${register()}, ${register()}, ${below(2048)}`,
    `1: sw ${register()}, ${4 * below(256)}(sp)`,
  ];
  const names = Array.from({ length: FUNCTIONS }, (_, index) => `function${index}`);
  return [
    '.option norvc; .globl _start',
    `_start: li sp, 0x80800000; li s0, ${CALLS}; la s1, 2f`,
    '2:',
    ...names.map((name) => `call ${name}`),
    'addi s0, s0, -1; beqz s0, 3f; jr s1',
    '3: li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0); 4: j 4b',
    ...names.flatMap((name) => [`${name}:`, ...Array.from({ length: 11 }, statement).flat(), 'ret']),
    '',
  ].join('\n');
}
