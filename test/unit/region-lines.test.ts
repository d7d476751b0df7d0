import { copyFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { breachOf } from '../../simulator';
import { outlineOf, within } from '../../simulator/profile/regions/outline';
import { lineOf, scratchFolder } from '../support/command';
import { profiled, sum } from '../support/profile';
import { ENGINES, fixture } from '../support/run';

const scratch = scratchFolder();
const [HOISTED, UNROLLED] = ['hoisted.a.elf', 'unrolled.elf'].map((name) => fixture(`regions/${name}`));
const cyclesOn = ({ lines }, name, first, last) =>
  sum(
    lines.filter(({ file, line }) => file.endsWith(name) && line >= first && line <= last),
    'cycles',
  );

describe.each(ENGINES)('in %s', (_, engine) => {
  test('code that was moved out of a loop is in the total, and makes no pass', () => {
    const { profile, region, warnings } = profiled(HOISTED, { budgets: { mix: 4 }, ...engine });
    expect(region('mix')).toMatchObject({ count: 100, min: 4, mean: 4, max: 4, total: 404, outside: 4 });
    expect([cyclesOn(profile, 'hoisted.a.c', 2, 6), breachOf(region('mix')), warnings]).toEqual([404, undefined, []]);
  });

  test('a loop that was unrolled has its passes, and its body has only a total', () => {
    const regions = ['in=unrolled.c:9-10', 'body=unrolled.c:10'];
    const { profile, region } = profiled(UNROLLED, { core: 'five-stage', regions, budgets: { body: 9999 }, ...engine });
    expect(cyclesOn(profile, 'unrolled.c', 10, 10)).toBe(7615);
    expect(region('in')).toMatchObject({ count: 200, min: 38, max: 38, total: 7615, outside: 15 });
    expect(region('body')).toMatchObject({ count: 0, min: 0, mean: 0, max: 0, total: 7615 });
    expect(region('body').seconds.total).toBeCloseTo(7615e-8, 12);
    expect(breachOf(region('body'))).toMatch(/passes are unknown, since the compiler unrolled .* whole loop around it/);
  });

  test('a run that waits for passes which cannot be counted ends, and says why', () => {
    const span = { passes: { region: 'body', count: 5 } };
    const { stop } = profiled(UNROLLED, { regions: ['body=unrolled.c:10'], span, ...engine });
    expect(stop).toEqual({ reason: 'profiled', span: expect.stringContaining('the compiler unrolled') });
  });

  test.each([{ maxCycles: 5003 }, { span: { after: 3001e-8, seconds: 2003e-8 } }])(
    'the total is that of the lines in a part of a run, %j',
    (part) => {
      const { profile, region } = profiled(UNROLLED, { regions: ['in=unrolled.c:9-10'], ...part, ...engine });
      const { total, count, mean, outside, unfinished } = region('in');
      expect([total, total]).toEqual([cyclesOn(profile, 'unrolled.c', 9, 10), count * mean + outside]);
      expect(unfinished.count).toBe(part.span ? 2 : 1);
    },
  );

  test('lines have their sleep and their exceptions, but no interrupts', () => {
    const file = scratch(
      'sleeps.s',
      `main: la t0, handler; csrw mtvec, t0; li s1, 0x2004000; li t1, 300; sw t1, 0(s1); sw zero, 4(s1)
        li t0, 0x80; csrs mie, t0; csrsi mstatus, 8; li s0, 9
      1: nop
        wfi        # @sleep line
        li t0, 200 # @spin line
      2: addi t0, t0, -1; bnez t0, 2b
        ecall      # @ask line
        addi s0, s0, -1; bnez s0, 1b
        csrw mtvec, zero; ebreak
        .balign 4
      handler: csrr s2, mcause; bgez s2, 3f
        lw s3, 0(s1); addi s3, s3, 777; sw s3, 0(s1); mret
      3: csrr s2, mepc; addi s2, s2, 4; csrw mepc, s2; mret`,
    );
    const [sleep, spin, ask] = ['sleep', 'spin', 'ask'].map((tag) => lineOf(file, tag));
    const regions = [`sleep=sleeps.s:${sleep}`, `spin=sleeps.s:${spin}-${spin + 1}`, `ask=sleeps.s:${ask}`];
    const { profile, region } = profiled(file, { core: 'five-stage', board: 'virt', regions, ...engine });
    const on = (first, last = first) => cyclesOn(profile, 'sleeps.s', first, last);
    expect(region('sleep')).toMatchObject({ count: 9, total: on(sleep) });
    expect(region('spin')).toMatchObject({ count: 9, total: on(spin, spin + 1) });
    expect([on(sleep) > 200, region('spin').interrupted.total > 0, region('ask').count]).toEqual([true, true, 9]);
    expect(region('ask').total).toBeGreaterThan(on(ask) + on(ask + 6));
  });

  test('lines that call their own function count each cycle once', () => {
    const shapes = fixture('profile/shapes.s');
    const first = profiled(shapes).fn('sum_to').line;
    const { region, fn } = profiled(shapes, { regions: [`all=shapes.s:${first}-${first + 10}`], ...engine });
    expect(region('all')).toMatchObject({ count: 6, total: fn('sum_to').total });
  });

  test.each(['five-stage', 'fe310', 'picorv32'])('markers at two rdcycles give their difference on %s', (core) => {
    const file = scratch(
      'marked.s',
      `main: li s0, 9; li s1, 0
      1: # hartbeat: begin timed
        rdcycle t0
        .rept 30; mul a0, a0, s0; .endr
        # hartbeat: end timed
        rdcycle t1
        sub t1, t1, t0; add s1, s1, t1; addi s0, s0, -1; bnez s0, 1b
        ebreak`,
    );
    const { machine, region } = profiled(file, { core, ...engine });
    expect(region('timed')).toMatchObject({ count: 9, total: machine.registers.s1 });
  });
});

test('without its source, straight code still has passes, with a warning', () => {
  const [hoisted, unrolled] = [HOISTED, UNROLLED].map((program, index) => {
    copyFileSync(program, scratch(`${index}.elf`));
    return scratch(`${index}.elf`);
  });
  const { region, warnings } = profiled(hoisted, { regions: ['mix'] });
  expect(region('mix')).toMatchObject({ count: 100, max: 4, total: 404 });
  expect(warnings).toEqual([expect.stringContaining('"mix": its source was not found')]);
  const { profile } = profiled(unrolled, { regions: ['unrolled.c:9-10', 'unrolled.c:10'] });
  expect(profile.regions).toMatchObject([{ count: 200 }, { passesUnknown: expect.stringContaining('source') }]);
});

test('a label that is followed by no code for gigabytes is placed at once', () => {
  const { region } = profiled(fixture('regions/region-hang.elf'), { regions: ['r=from..to'], maxCycles: 1e5 });
  expect(region('r')).toMatchObject({ count: 1, total: 1 });
});

describe('an outline', () => {
  const kindsIn = (text, isRust = false) =>
    outlineOf(text.split('\n'), isRust)
      .statements.flatMap(within)
      .filter(({ kind }) => !['plain', 'block', 'body'].includes(kind))
      .map(({ kind, start, end, head }) => `${kind}${head ? '?' : ''} ${start.line}-${end.line}`);

  test.each(['\n', '\r\n'])('has the statements, and nothing from comments, strings or directives', (end) => {
    const lines = [
      '#define EVER for (;;) \\',
      '  {',
      'void f(int n) { /* while (n) {',
      '  */ puts("if (n) {"); // for (;;) {',
      "  do { if (n == '}') continue; else break;",
      '  } while (n--);',
      '  while (1) switch (n) { case 1: return; }',
      '}',
    ];
    const kinds = ['loop? 5-6', 'if? 5-5', 'continue 5-5', 'break 5-5', 'loop 7-7', 'switch? 7-7', 'case 7-7'];
    expect(kindsIn(lines.join(end))).toEqual([...kinds, 'return 7-7']);
  });

  test('reads Rust', () => {
    const text = "fn f<'a>(n: &'a u32) {\n  loop {\n    for i in 0..(*n) {\n      if i > 2 { break; }\n    }\n  }\n}";
    expect(kindsIn(text, true)).toEqual(['loop 2-6', 'loop? 3-5', 'if? 4-4', 'break 4-4']);
  });

  test('is empty past its limit of nesting, and ends on any text', () => {
    expect(outlineOf(['{'.repeat(100_000)]).statements).toEqual([]);
    const word = fc.constantFrom(...'if else for do while case ( ) { } ; : x " /* \n # _Pragma'.split(' '));
    const isOrdered = (words, isRust) =>
      outlineOf(words.join(' ').split('\n'), isRust)
        .statements.flatMap(within)
        .every(({ start, end }) => start.line <= end.line);
    fc.assert(fc.property(fc.array(word, { maxLength: 40 }), fc.boolean(), isOrdered), { seed: 16, numRuns: 2000 });
  });
});
