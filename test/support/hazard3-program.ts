/**
 * Writes a random program for Hazard3 that prints the cycles of 150 stretches, and a checksum of its registers after each.
 * It dwells on what the reference programs have little of: short loops in every alignment, Zb*, Zcb, Zcmp, atomics, CSRs
 * and traps.
 */

import { seeded } from './random';

const DATA = 'a0 a1 a2 a3 a4 a5 t0 t1'.split(' ');
const EDGE_VALUES = [0, 1, -1, 0x80000000, 0x7fffffff, 0xff00];

export function hazard3Program(seed) {
  const { below, pick, word } = seeded(seed);
  const one = (names) => pick(names.split(' '));
  const reg = () => pick(DATA);
  const low = () => `a${below(6)}`;
  const wide = (text) => `.option norvc; ${text}; .option rvc`;
  const either = (text) => (below(2) ? text : wide(text));
  const list = () =>
    pick([
      ['{ra}', 16],
      ['{ra, s0}', 16],
      ['{ra, s0-s3}', 32],
      ['{ra, s0-s11}', 64],
    ]);
  const functions: string[] = [];
  let labels = 0;

  const simple = () =>
    pick([
      () => 'c.nop',
      () => wide('nop'),
      () => either(`add ${low()}, ${low()}, ${low()}`),
      () => either(`${one('lw lw lbu lh')} ${low()}, ${4 * below(8)}(s0)`),
      () => either(`${one('sw sb')} ${low()}, ${4 * below(8)}(s0)`),
      () => `${one('c.lbu c.lh c.lhu c.sb c.sh')} ${low()}, ${2 * below(2)}(s0)`,
      () => pick([`c.${one('zext.b sext.b zext.h sext.h not')} ${low()}`, `c.mul ${low()}, ${low()}`]),
      () =>
        `${one('sh1add sh2add sh3add andn orn xnor rol ror max maxu min minu bclr bext binv bset pack packh')} ${reg()}, ${reg()}, ${reg()}`,
      () => `${one('clz ctz cpop sext.b sext.h zext.h orc.b rev8 brev8 zip unzip')} ${reg()}, ${reg()}`,
      () => `${one('rori bclri bexti binvi bseti slli')} ${reg()}, ${reg()}, ${below(32)}`,
    ])();
  const rare = () =>
    pick([
      () => `li ${reg()}, ${below(2) ? word() : pick(EDGE_VALUES)}`,
      () => `${one('mul mulh div divu rem remu')} ${reg()}, ${reg()}, ${pick([reg(), reg(), 'zero'])}`,
      () => `amo${one('add swap maxu')}.w ${reg()}, ${reg()}, (s0)`,
      () => `lr.w ${reg()}, (s0); ${pick(['', simple()])}; sc.w ${reg()}, ${reg()}, (s0)`,
      () =>
        `lw ${one('ra t0 a0')}, 0(s0); ${pick([`csrw mscratch, ${reg()}`, 'csrwi mscratch, 5', 'csrr zero, mepc', 'csrr zero, mtvec', 'fence'])}`,
      () =>
        `sw s0, 64(s0); lw s0, 64(s0); ${pick([simple(), `amoor.w ${reg()}, zero, (s0)`, 'cm.mva01s s0, s1', 'cm.mva01s s1, s0'])}`,
      () => `sw sp, 64(s0); lw sp, 64(s0); cm.push {ra}, -16; cm.pop {ra}, 16`,
      () => `lw ${one('a0 a1')}, 0(s0); cm.mvsa01 s5, s6; cm.mva01s s6, s5`,
      () => pick([wide('ecall'), wide('nop').concat('; fence.i'), '.word 0xffffffff']),
      () => either(`${one('beqz bnez')} ${low()}, 1f`).concat(`; ${simple()}; 1:`),
      () => `${either('j 1f')}; ${pick(['', 'c.nop'])}; 1:`,
      () => {
        const [registers, size] = list();
        const frame = size + 16 * below(2);
        const end = pick([
          `cm.popret ${registers}, ${frame}`,
          `cm.popretz ${registers}, ${frame}`,
          `cm.pop ${registers}, ${frame}; ret`,
        ]);
        functions.push(`f${functions.length}: cm.push ${registers}, -${frame}; ${simple()}; ${end}`);
        return `jal f${functions.length - 1}`;
      },
    ])();
  const run = (most) => Array.from({ length: below(most + 1) }, () => (below(4) ? simple() : rare())).join('; ');
  const loop = (counter, inner = '') => {
    const label = `l${labels++}`;
    const reload = pick(['', '', `sw ${counter}, 68(s0); ${either(`lw ${counter}, 68(s0)`)}`]);
    const step = `${either(`addi ${counter}, ${counter}, -1`)}; ${reload}; ${run(1)}`;
    return `li ${counter}, ${1 + below(4)}; ${label}: ${run(2)}; ${inner}; ${step}; ${either(`bnez ${counter}, ${label}`)}`;
  };
  const stretch = () => pick([() => run(5), () => loop('s1'), () => loop('s1'), () => loop('s7', loop('s1'))])();

  const stretches = Array.from({ length: 150 }, () => `rdcycle s2; ${stretch()}; ${run(1)}; rdcycle s3; jal report`);
  return `.globl _start
    _start: li sp, 0x80100000; la s0, data; la t0, handler; csrw mtvec, t0; csrwi mcountinhibit, 0
      rdcycle s2; rdinstret s3; add s3, s3, s2; li s2, 0; jal report
      ${DATA.map((name) => `li ${name}, ${word()}`).join('; ')}
      ${stretches.join('\n')}
      li t0, 0x100000; li t1, 0x5555; sw t1, 0(t0)
    1: j 1b
    ${functions.join('\n')}
    report: ${DATA.map((name) => `rori s4, s4, 5; add s4, s4, ${name}`).join('; ')}
      xor a0, a0, s4; add a3, a3, s4
      sub s3, s3, s2; slli s3, s3, 12; srli t3, s4, 20; or s3, s3, t3; li t4, 0x10000000; li t5, 20
    2: srl t3, s3, t5; andi t3, t3, 15; sltiu t6, t3, 10; addi t3, t3, 87; beqz t6, 3f; addi t3, t3, -39
    3: sb t3, 0(t4); addi t5, t5, -4; bgez t5, 2b
      li t3, 10; sb t3, 0(t4); ret
    .balign 4
    handler: csrr t3, mepc; addi t3, t3, 4; csrw mepc, t3; mret
    .data; .balign 4
    data: ${Array.from({ length: 18 }, () => `.word ${word()}`).join('; ')}`;
}
