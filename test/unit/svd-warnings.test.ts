import { expect, test } from 'vitest';
import { hartbeat, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { BASE, register, svdOf } from '../support/svd';

const scratch = scratchFolder();
const svd = scratch(
  'chip.svd',
  svdOf([register('GOOD', 0, { resetValue: 7 }), register('TRIM', 4, { resetValue: '0xX2' })]),
);
const board = scratch('my.board.json', '{"extends": "virt", "svd": "chip.svd"}');
const program = scratch('read.s', `_start: li t0, ${BASE}; lw a0, 0(t0); li a7, 93; ecall\n`);
const WARNING = /warning: .*chip\.svd:4:\d+: in P\.TRIM, .*"0xX2"/g;

test.each([
  ['--svd', svd],
  ['--board', board],
])('the command runs with a flawed SVD file from %s, and warns', (...options) => {
  const { status, stderr } = hartbeat(['run', program, ...options]);
  expect([status, stderr.match(WARNING)?.length]).toEqual([7, 1]);
});

test('the debugger warns of a flawed SVD file', async () => {
  const adapter = await launch(program, { svd });
  expect(await adapter.go('configurationDone', {}, 'exited')).toEqual({ exitCode: 7 });
  expect(adapter.printed('console').match(WARNING)).toHaveLength(1);
});
