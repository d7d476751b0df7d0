import { mkdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hartbeat, scratchFolder } from '../support/command';
import { runCustom } from '../support/custom';
import { ENGINES } from '../support/run';

const scratch = scratchFolder();

const model = (name, settings, last, body) => `#include <cstdint>
#include "../registers.hh"

${Object.entries(settings)
  .map(([key, value]) => `uint8_t ${key} = ${value};`)
  .join(' ')}

void ${name}(uint32_t Rd, uint32_t Rs1, uint32_t ${last})
{
  ${body}
}
`;

mkdirSync(scratch('set/sum'), { recursive: true });
mkdirSync(scratch('set/lift'));
scratch(
  'set/registers.hh',
  '#pragma once\n#define total 0x801\n#define serial 0xcc1\nuint32_t READ_CUSTOM_REG(uint32_t reg);\nvoid WRITE_CUSTOM_REG(uint32_t reg, uint32_t val);\n',
);
scratch(
  'set/sum/sum.cc',
  model(
    'sum',
    { cycles: 3, opc: '0x02', funct3: 0, funct7: 1 },
    'Rs2',
    'Rd = READ_CUSTOM_REG(total) + Rs1 * Rs2;\n  WRITE_CUSTOM_REG(total, Rd);',
  ),
);
scratch('set/lift/lift.cc', model('lift', { opc: '0x0a', funct3: 1 }, 'imm', 'Rd = (int32_t)(Rs1 + imm) >> 1;'));

const PROGRAM = `li a1, -3; li a2, 5; li a3, 10
  again: sum a0, a1, a2; addi a3, a3, -1; bnez a3, again
  lift a3, a1, -7; li t0, 0x801; read_custreg a4, zero, t0; write_custreg zero, a2, t0; csrr a5, total
  li t0, 0xcc1; write_custreg zero, a2, t0`;

function outcomeOf(extension, engine = {}) {
  const { registers, stop, machine } = runCustom([extension], PROGRAM, { core: 'ideal', ...engine });
  const { a0, a3, a4, a5 } = registers;
  return {
    values: [a0, a3, a4, a5].map((value) => value | 0),
    trap: stop.trap.code,
    extra: machine.cycles - machine.instructions,
  };
}

const EXPECTED = { values: [-150, -5, -150, 5], trap: 2, extra: 20 };

test.each(ENGINES)('a folder of C++ files is an extension in %s', (_, engine) => {
  expect(outcomeOf(scratch('set'), engine)).toEqual(EXPECTED);
});

test.each(ENGINES)('on RV64 they work on the low words in %s', (_, engine) => {
  const warnings = [];
  const options = { ...engine, march: 'rv64im', onWarning: (text) => warnings.push(text) };
  expect(outcomeOf(scratch('set'), options)).toEqual(EXPECTED);
  expect(runCustom([scratch('set')], 'li a1, 1 << 40; lift a0, a1, -8; sltz a0, a0', options).registers.a0).toBe(1);
  expect(warnings).toEqual([]);
});

test('convert writes CoreDSL that does the same, with no warning', () => {
  const file = scratch('converted.core_desc');
  expect(hartbeat(['convert', scratch('set'), '-o', file])).toMatchObject({ status: 0, stderr: '' });
  expect(outcomeOf(file)).toEqual(EXPECTED);
  expect(hartbeat(['header', file])).toMatchObject({ status: 0, stderr: '' });
});

describe('what the format does not have is named at its line', () => {
  const SETTINGS = { opc: '0x02', funct3: 0, funct7: 0 };

  test.each([
    [SETTINGS, 'system("date");', /:8:3: error: "system" is not/],
    [SETTINGS, 'uint32_t *p = &Rd;', /:8:\d+: error: .*not supported/],
    [SETTINGS, 'Rd = 1.5f;', /:8:\d+: error: /],
    [SETTINGS, 'for (;;) Rd++;', /:8:3: error: this loop never ends/],
    [{ ...SETTINGS, funct3: 9 }, 'Rd = 1;', /:4:\d+: error: funct3 must be a number from 0 to 7/],
    [{ opc: '0x02' }, 'Rd = 1;', /:6:\d+: error: this instruction needs a global/],
  ])('%#: %j %s', (settings, body, message) => {
    const { status, stderr } = hartbeat(['convert', scratch('set/sum/bad.cxx', model('bad', settings, 'Rs2', body))]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
  });
});
