import { describe, expect, test } from 'vitest';
import { Arithmetic } from '../../simulator/hart/float/arithmetic';
import { DOUBLE, Flag, Rounding, SINGLE } from '../../simulator/hart/float/format';
import { seeded, seeds } from '../support/random';
import { firstDifference, randomArithmetic } from '../support/random-arithmetic';
import { ENGINES } from '../support/run';
import { EXITED, runFor } from '../support/system';

const bitsOf = (value) => new BigUint64Array(Float64Array.of(value).buffer)[0];
const UNIT_ON = '.globl _start; _start: li t0, 0x2000; csrs mstatus, t0';

function outcome(format, operation, ...operands) {
  const status = { flags: 0 };
  return [new Arithmetic(format, status)[operation](...operands), status.flags];
}

test("rounding to nearest agrees with the host's doubles", () => {
  const { word, below } = seeded(1);
  const number = () => (word() - 2 ** 31 + word() / 2 ** 32) * 2 ** (below(3) ? below(40) : below(2040) - 1080);
  for (const _ of seeds(3000)) {
    const [a, b] = [number(), number()];
    const ours = ['add', 'multiply', 'divide'].map((name) => outcome(DOUBLE, name, bitsOf(a), bitsOf(b), 0)[0]);
    expect([...ours, outcome(DOUBLE, 'root', bitsOf(Math.abs(a)), 0)[0]]).toEqual(
      [a + b, a * b, a / b, Math.sqrt(Math.abs(a))].map((value) => (Number.isNaN(value) ? DOUBLE.nan : bitsOf(value))),
    );
  }
});

test.each([
  ['nearestEven', [2n, -2n, 4n]],
  ['towardsZero', [2n, -2n, 3n]],
  ['down', [2n, -3n, 3n]],
  ['up', [3n, -2n, 4n]],
  ['nearestAway', [3n, -3n, 4n]],
])('2.5, -2.5 and 3.5 round %s', (mode, expected) => {
  const rounded = [2.5, -2.5, 3.5].map((value) =>
    outcome(DOUBLE, 'toInteger', bitsOf(value), 64, true, Rounding[mode]),
  );
  expect(rounded).toEqual(expected.map((value) => [BigInt.asUintN(64, value), Flag.inexact]));
});

test.each([
  ['a result that is tiny only before rounding', 2 ** -126 * (1 - 2 ** -26), 0x00800000n, Flag.inexact],
  ['one that rounds to the same but is tiny', 2 ** -126 * (1 - 2 ** -24), 0x00800000n, Flag.inexact | Flag.underflow],
  ['an exact subnormal', 2 ** -149, 1n, 0],
  ['an overflow', 2 ** 128, 0x7f800000n, Flag.inexact | Flag.overflow],
])('%s has its flags', (_, value, bits, flags) => {
  expect(outcome(SINGLE, 'fromFormat', DOUBLE, bitsOf(value), Rounding.nearestEven)).toEqual([bits, flags]);
});

test('infinity times zero is invalid even beside a quiet NaN', () => {
  expect(outcome(DOUBLE, 'fused', DOUBLE.infinity, 0n, DOUBLE.nan, 0)).toEqual([DOUBLE.nan, Flag.invalid]);
});

describe.each([
  [32, 'float'],
  [64, 'float'],
  [64, 'integer'],
])('random instructions of RV%i, %s', (xlen, kind) => {
  test.each(seeds(2))('seed %i gives one result in both engines', (seed) => {
    const { source, instructions } = randomArithmetic(seed, xlen, kind);
    const [exact, translated] = ENGINES.map(([, options]) => runFor(xlen, source, options));
    expect([exact.stop, firstDifference(instructions, translated.output, exact.output)]).toEqual([EXITED, undefined]);
    const { machine } = translated;
    expect(machine.system.engine.translator.statistics.instructions / machine.instructions).toBeGreaterThan(0.7);
  });
});

describe.each([32, 64])('on RV%i', (xlen) => {
  test.each(['fadd.s fa0, fa0, fa0', 'flw fa0, 0(a1)', 'frflags a0'])('%s is illegal until the unit is on', (text) => {
    expect(runFor(xlen, `.globl _start; _start: ${text}; ebreak`).stop.trap.code).toBe(2);
    expect(runFor(xlen, `${UNIT_ON}; ${text}; ebreak`).stop.reason).toBe('ebreak');
  });

  test('a write makes the state dirty, which the top bit of mstatus sums up', () => {
    const { machine } = runFor(xlen, `${UNIT_ON}; csrr s0, mstatus; fmv.w.x fa0, zero; csrr s1, mstatus; ebreak`);
    const fields = (name) => [(machine.readBits(name) >> 13n) & 3n, machine.readBits(name) >> BigInt(xlen - 1)];
    expect([fields('s0'), fields('s1'), machine.readBits('fa0')]).toEqual([[1n, 0n], [3n, 1n], 0xffffffff00000000n]);
  });

  test('a reserved mode in frm makes only dynamic rounding illegal', () => {
    const { stop, machine, addressOf } = runFor(
      xlen,
      `${UNIT_ON}; fsrmi 5; fadd.s fa0, fa0, fa0, rne; here: fadd.s fa0, fa0, fa0`,
    );
    expect([stop.trap.code, machine.pc]).toEqual([2, addressOf('here')]);
  });

  test('a result of floating point is waited for', () => {
    const cyclesOf = (second) =>
      runFor(xlen, `${UNIT_ON}; fmul.d fa0, fa1, fa1; ${second}; ebreak`, { core: 'application' }).machine.cycles;
    expect(cyclesOf('fadd.d fa2, fa0, fa1') - cyclesOf('fadd.d fa2, fa1, fa1')).toBe(3);
  });
});

test.each(ENGINES)('ctzw does not look at the upper word, in %s', (_, engine) => {
  const source =
    '.globl _start; _start: li a0, 1 << 36; li s1, 9; 1: ctzw a1, a0; addi s1, s1, -1; bnez s1, 1b; ebreak';
  expect(runFor(64, source, engine).machine.registers.a1).toBe(32);
});
