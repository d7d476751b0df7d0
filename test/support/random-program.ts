/**
 * Writes a random program for the virt board that always ends. It has loops, irreducible loops, jump tables, calls of
 * every kind and non-local returns, and finally prints its data and its registers, a letter for every four bits.
 *
 * `stir` keeps values from decaying to zero. s4 is a checksum, s0 points to the data,
 * s10 and s11 count loops, t0 and t3 are scratch, and gp, tp, t5 and t6 belong to the handler.
 */

import { seeded } from './random';

const DATA = 's1 a0 a1 a2 a3 a4 a5 a6 a7 t1 t2 s2 s3'.split(' ');
const EDGE_VALUES = [0, 1, -1, 0x80000000, 0x7fffffff, 31, 32, 0xffff, 0x8000];
const FUNCTIONS = 6;
const DATA_BYTES = 128;

export interface Features {
  /** 16-bit instructions, given as numbers. */
  compressed?: boolean;
  atomics?: boolean;
  misaligned?: boolean;
  /** Results depend on rdcycle and rdinstret. */
  counters?: boolean;
  /** Timer interrupts, whose place and time the handler mixes into the result. */
  timer?: boolean;
  traps?: boolean;
  selfModifying?: boolean;
  rounds?: number;
}

export function randomProgram(seed, features: Features = {}) {
  const { word, below, pick } = seeded(seed);
  const one = (names) => pick(names.split(' '));
  const reg = () => pick(DATA);
  const source = () => (below(12) === 0 ? 'zero' : reg());
  const number = () => (below(3) === 0 ? pick(EDGE_VALUES) : word());
  let labels = 0;
  const label = () => `l${labels++}`;
  const tables: string[] = [];
  const patches: string[] = [];
  const offset = (size) => below(DATA_BYTES - 4) & (features.misaligned && below(4) === 0 ? -1 : -size);

  const compressed = () => {
    const [rd, rs] = [1 + below(7), 1 + below(7)];
    const six = ((word() & 1) << 12) | ((1 + below(31)) << 2);
    return `.2byte ${pick([
      0x0001 | six | ((8 + rd) << 7),
      0x4001 | six | ((8 + rd) << 7),
      0x6001 | six | ((8 + rd) << 7),
      0x8001 | (below(2) << 10) | (rd << 7) | (six & 0x7c),
      0x8801 | six | (rd << 7),
      0x8c01 | (rd << 7) | (below(4) << 5) | (rs << 2),
      0x0002 | ((8 + rd) << 7) | (six & 0x7c),
      0x8002 | (below(2) << 12) | ((8 + rd) << 7) | ((8 + rs) << 2),
      pick([0x4000, 0xc000]) | (word() & 0x1c60) | (rd << 2),
    ])}`;
  };

  const simple = [
    () => `${one('add sub and or xor slt sltu sll srl sra')} ${reg()}, ${source()}, ${source()}`,
    () => `${one('add sub xor')} ${source()}, ${reg()}, ${reg()}`,
    () => `${one('addi andi ori xori slti sltiu')} ${reg()}, ${source()}, ${pick([below(4096) - 2048, below(32)])}`,
    () => `${one('slli srli srai')} ${reg()}, ${reg()}, ${below(32)}`,
    () => `${one('mul mul mulh mulhu mulhsu div divu rem remu')} ${reg()}, ${source()}, ${source()}`,
    () => pick([`li ${reg()}, ${number() | 0}`, `auipc ${reg()}, ${below(1 << 20)}`, 'fence']),
    () =>
      pick([
        `lw ${source()}, ${offset(4)}(s0)`,
        `${one('lh lhu')} ${reg()}, ${offset(2)}(s0)`,
        `${one('lb lbu')} ${reg()}, ${offset(1)}(s0)`,
      ]),
    () => pick([`sw ${source()}, ${offset(4)}(s0)`, `sh ${reg()}, ${offset(2)}(s0)`, `sb ${reg()}, ${offset(1)}(s0)`]),
    () => `andi t0, ${reg()}, 60; add t0, t0, s0; lw ${reg()}, 4(t0); sh ${reg()}, 2(t0); lbu ${reg()}, 3(t0)`,
  ];
  const when = (isOn, ...makers) => (isOn ? makers : []);
  const plain = [
    ...simple,
    ...when(features.compressed, compressed, compressed, compressed, compressed),
    ...when(features.counters, () => `${one('rdcycle rdcycle rdinstret')} t0; add s4, s4, t0`),
    ...when(features.atomics, () => {
      const operation = `amo${one('swap add xor and or min max minu maxu')}.w ${source()}, ${reg()}, (t0)`;
      return `addi t0, s0, ${4 * below(16)}; ${pick([operation, `lr.w ${reg()}, (t0); sc.w ${reg()}, ${reg()}, (t0)`])}`;
    }),
    ...when(features.timer, () =>
      pick([
        `li t0, 0x200bff8; lw t0, 0(t0); add s4, s4, t0`,
        'csrci mstatus, 8; nop; csrsi mstatus, 8',
        below(4) === 0 ? 'wfi' : 'nop',
      ]),
    ),
    // Now and then the address is one at which nothing is mapped.
    ...when(features.traps, () =>
      pick([
        'ecall',
        '.word 0xffffffff',
        `andi t0, ${reg()}, 7; sltu t0, zero, t0; mul t0, t0, s0; ${one('lw sw')} ${reg()}, 8(t0)`,
      ]),
    ),
    ...when(features.selfModifying, () => {
      if (patches.length === 0 || below(2) === 0) return `${patches[patches.push(label()) - 1]}: xori a0, a0, 1`;
      // Changes the immediate of such an xori, either seldom or nearly every time.
      const value = pick([`srli t3, s9, ${2 + below(4)}`, `mv t3, ${reg()}`]);
      return `${value}; la t0, ${pick(patches)}; sb t3, 3(t0); ${pick(['fence.i', 'nop'])}`;
    }),
  ];

  const branch = (to) =>
    pick([
      `${one('beq bne blt bge bltu bgeu')} ${reg()}, ${source()}, ${to}`,
      `andi s1, ${reg()}, ${pick([1, 4, 63])}; ${one('beqz bnez')} s1, ${to}`,
    ]);
  const table = (targets) => {
    const name = label();
    tables.push(`${name}: .word ${targets.join(', ')}`);
    return `andi t3, ${reg()}, ${4 * (targets.length - 1)}; la t0, ${name}; add t0, t0, t3; lw t3, 0(t0)`;
  };

  const sequence = (owner, depth, loops, length = 1 + below(5)) =>
    Array.from({ length }, () =>
      depth < 3 && below(3 + 2 * depth) === 0 ? compound(owner, depth + 1, loops) : pick(plain)(),
    ).join('\n');

  const compound = (owner, depth, loops) => {
    const [first, second] = [label(), label()];
    const body = (inLoops = loops) => sequence(owner, depth, inLoops);
    const counter = ['s10', 's11'][loops];
    const callee = () => `f${owner + 1 + below(FUNCTIONS - owner - 1)}`;
    return pick([
      () => `${branch(first)}\n${body()}\n${first}:`,
      () => `${branch(first)}\n${body()}\nj ${second}\n${first}: ${body()}\n${second}:`,
      () => {
        const cases = Array.from({ length: pick([2, 4, 8]) }, label);
        return `${table(cases)}; jr t3\n${cases.map((name) => `${name}: ${sequence(owner, 3, loops, 2)}\nj ${first}`).join('\n')}\n${first}:`;
      },
      () =>
        pick(['jal leaf', 'jal t0, millicode', `andi t3, ${reg()}, 7; jal recursive`, `jal skipping; xori a1, a1, 1`]),
      ...when(
        counter,
        () =>
          `li ${counter}, ${1 + below(6)}\n${first}: ${body(loops + 1)}\naddi ${counter}, ${counter}, -1; bnez ${counter}, ${first}`,
        () =>
          `li ${counter}, ${1 + below(4)}; ${branch(second)}\n${first}: ${body(loops + 1)}\n${second}: ${body(loops + 1)}\n` +
          `addi ${counter}, ${counter}, -1; bnez ${counter}, ${first}`,
      ),
      ...when(
        owner < FUNCTIONS - 1 && loops === 0,
        () => `jal ${callee()}`,
        () => `${table([callee(), callee()])}; jalr t3`,
      ),
    ])();
  };

  const functions = Array.from({ length: FUNCTIONS }, (_, owner) => {
    const end = owner < FUNCTIONS - 1 && below(2) === 0 ? `j f${owner + 1}` : 'ret';
    return `f${owner}: addi sp, sp, -16; sw ra, 12(sp); sw s10, 8(sp); sw s11, 4(sp)
      ${sequence(owner, 0, 0, 6 + below(10))}
      lw ra, 12(sp); lw s10, 8(sp); lw s11, 4(sp); addi sp, sp, 16; ${end}`;
  });

  const startTimer = `li t0, 0x2004000; li t3, 20; sw t3, 0(t0); li t0, 0x80; csrw mie, t0; csrsi mstatus, 8`;
  const handler = `
    .balign 4
    handler: csrr t5, mepc; slli t6, tp, 5; add tp, tp, t6; add tp, tp, t5
      csrr t6, mcause; add tp, tp, t6; blt t6, zero, tick
      addi t5, t5, 4; csrw mepc, t5; mret
    tick: rdcycle t6; xor tp, tp, t6
      li t5, 0x200bff8; lw t6, 0(t5); andi gp, tp, ${pick([15, 63, 255])}; add t6, t6, gp; addi t6, t6, 30
      li t5, 0x2004000; sw t6, 0(t5); mret`;
  const printed = [...DATA, 's4', 'tp'];
  return `
    _start: li sp, 0x80080000; la s0, data; li s4, 0; li tp, 0; li s9, ${features.rounds ?? 40}
      ${DATA.map((name) => `li ${name}, ${number() | 0}`).join('; ')}
      ${features.timer || features.traps ? 'la t0, handler; csrw mtvec, t0' : ''}
      ${features.timer ? startTimer : ''}
    round: ${functions.map((_, owner) => `jal f${owner}; jal stir`).join('\n')}
      addi s9, s9, -1; bnez s9, round
      ${features.timer ? 'csrci mstatus, 8' : ''}
      ${printed.map((name, index) => `sw ${name}, ${DATA_BYTES + 4 * index}(s0)`).join('; ')}
      li t0, 0x10000000; addi s1, s0, ${DATA_BYTES + 4 * printed.length}
    print: lbu a0, 0(s0); srli a1, a0, 4; addi a1, a1, 65; sb a1, 0(t0); andi a0, a0, 15; addi a0, a0, 65; sb a0, 0(t0)
      addi s0, s0, 1; bne s0, s1, print
      li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)
    halt: j halt
    stir: li t0, 1664525; ${DATA.map((name) => `add s4, s4, ${name}; mul s4, s4, t0; srli t3, s4, 15; xor s4, s4, t3; add ${name}, ${name}, s4`).join('; ')}; ret
    leaf: add a0, a0, a1; ret
    millicode: xor a2, a2, a3; jr t0
    skipping: andi t3, a4, 4; add ra, ra, t3; ret
    recursive: beqz t3, bottom; addi sp, sp, -16; sw ra, 0(sp); add a5, a5, t3; addi t3, t3, -1; jal recursive
      lw ra, 0(sp); addi sp, sp, 16
    bottom: ret
    ${functions.join('\n')}
    ${features.timer || features.traps ? handler : ''}
    .balign 4
    ${tables.join('\n')}
    data: .zero ${DATA_BYTES + 4 * printed.length}
  `;
}
