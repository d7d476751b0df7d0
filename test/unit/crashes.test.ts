/** What the user is told of a crash: its likely cause, and a fault that a handler swallows. */

import { describe, expect, test } from 'vitest';
import { explainStop } from '../../simulator';
import { explainFirstFault } from '../../simulator/machine/explain';
import { hartbeat, lineOf, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { runAssembly } from '../support/run';

const scratch = scratchFolder();

// The code starts at the bottom of RAM. `li` would give that address with its sign extended on RV64.
const CAUSES = [
  ['lw a0, 8(zero)', 'a null pointer'],
  ['auipc sp, 1\n li a0, 0\n sw a1, 12(a0)', 'a null pointer'],
  ['li a0, 0\n jalr a0', 'a call through a null pointer'],
  ['li ra, 0x41414140\n ret', 'a smashed return address'],
  ['li ra, 0x41414140\n slli a0, ra, 31\n add ra, ra, a0\n ret', 'a smashed return address'],
  ['li ra, 0\n ret', 'a smashed return address'],
  ['auipc sp, 0\n addi sp, sp, -16\n sw ra, 12(sp)', 'a stack overflow'],
  ['li sp, 0x7fff0000\n li a0, 0x7fff8000\n sw ra, 0(a0)', 'a stack overflow'],
  ['li sp, 0\n addi sp, sp, -16\n sw ra, 12(sp)', 'a stack pointer that was never set'],
  ['auipc sp, 1\n li a0, 0x40000000\n sw a1, 0(a0)', undefined],
  ['li a0, 0x40000000\n jalr a0', undefined],
  ['.word 0', undefined],
];

describe.each([32, 64])('on RV%i', (xlen) => {
  test.each(CAUSES)('the likely cause of %j is %s', (source, cause) => {
    const { machine, stop } = runAssembly(source, { march: `rv${xlen}imac` });
    expect(machine.xlen).toBe(xlen);
    expect(explainStop(machine, stop)).toMatch(new RegExp(`^${cause ? `probably ${cause}; ` : ''}unhandled trap`));
  });
});

const faulting = (name, handler) =>
  scratch(
    name,
    `main: la t0, handler\n csrw mtvec, t0\n sw zero, 4(zero) # @fault here\n li a0, 0\n ret\n .balign 4\nhandler: ${handler}\n`,
  );
const FIRST =
  /probably a null pointer; first fault: store access fault at .* in main \(\w+\.s:3\), for the address 0x00000004/;

describe('a fault that its handler swallows', () => {
  test.each([
    ['spin', 'j handler', 'stuck for ever'],
    ['look', 'csrr a0, mcause\n j handler', 'stuck for ever'],
    ['sleep', 'wfi\n j handler', 'asleep for ever'],
  ])('ends a run in which the handler can only %s, and is in the summary', (name, handler, ending) => {
    const { status, stderr } = hartbeat(['run', faulting(`${name}.s`, handler)], { input: '' });
    expect([status, ...stderr.split('\n').slice(0, 2)]).toEqual([
      124,
      expect.stringMatching(FIRST),
      expect.stringContaining(ending),
    ]);
  });

  test('is the first one, when the handler faults too, and a limit still holds', () => {
    const { stderr } = hartbeat(['run', faulting('again.s', 'nop\n lw a0, 0(zero)'), '--max-cycles', '100000']);
    expect([stderr, stderr]).toEqual([
      expect.stringMatching(FIRST),
      expect.stringContaining('reached the cycle limit'),
    ]);
  });

  test('is not told once the handler has returned', () => {
    const source =
      'la t0, handler\n csrw mtvec, t0\n lw a0, 0(zero)\nspin: j spin\nhandler: la t0, spin\n csrw mepc, t0\n mret';
    const { machine, stop } = runAssembly(source);
    expect([stop.reason, explainFirstFault(machine, stop)]).toEqual(['limit', undefined]);
  });

  test('takes the debugger back to its instruction, and from there on to the loop and the end', async () => {
    const source = faulting('debugged.s', 'j handler');
    const adapter = await launch(source);
    const text = expect.stringMatching(/^probably a null pointer; store access fault.*never returns/);
    expect(await adapter.go('configurationDone')).toMatchObject({ reason: 'exception', text });
    expect(await adapter.line()).toBe(lineOf(source, 'fault'));
    expect(await adapter.go('continue')).toMatchObject({ text: expect.stringContaining('stuck for ever') });
    expect(await adapter.go('continue', {}, 'exited')).toEqual({ exitCode: 124 });
  });

  test('gets a notice, and the run goes on, if the handler is busy', async () => {
    const adapter = await launch(faulting('busy.s', 'sw a0, -4(sp)\n j handler'));
    expect(await adapter.go('configurationDone', {}, 'hartbeat.notice')).toEqual({
      severity: 'warning',
      text: expect.stringMatching(FIRST),
    });
    expect(await adapter.go('pause')).toMatchObject({ reason: 'pause' });
  });
});

test.each([
  ['unhandled', () => scratch('plain.s', 'main: sw zero, 4(zero)\n'), 123],
  ['swallowed', () => faulting('quiet.s', 'j handler'), 124],
])('with no debugger, an %s fault is an error and a notice', async (_, make, exitCode) => {
  const adapter = await launch(make(), { noDebug: true });
  expect(await adapter.go('configurationDone', {}, 'exited')).toEqual({ exitCode });
  expect(adapter.printed('stderr')).toMatch(/^Hartbeat: probably a null pointer/);
  expect(adapter.bodies('hartbeat.notice')).toMatchObject([{ severity: 'error' }]);
});
