import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { assembled, runSource } from '../support/assembly';
import { hazard3Program } from '../support/hazard3-program';
import { seeds } from '../support/random';
import { boot, ENGINES, fixture, runAssembly } from '../support/run';

const PROGRAMS = readdirSync(fixture('reference/timing')).filter((name) => name.endsWith('.elf'));

test('all the reference programs are here', () => expect(PROGRAMS).toHaveLength(16));

describe.each(['picorv32', 'picorv32-small', 'samara'])('%s prints what its RTL printed', (core) => {
  describe.each([
    ['interpreted', { engine: 'interpreter' }],
    ['translated', { translateAfter: 30 }],
  ])('%s', (_, options) => {
    test.each(PROGRAMS)('%s', (name) => {
      const { machine, output } = boot(Firmware.read(fixture(`reference/timing/${name}`)), { core, ...options });
      expect(machine.run()).toEqual({ reason: 'exit', exitCode: 0 });
      expect(output()).toBe(readFileSync(fixture(`reference/timing/${core}/${name.replace(/elf$/, 'txt')}`), 'latin1'));
    });
  });

  test('for taken branches in every alignment, and for the counters after reset', () => {
    const { output } = runAssembly(readFileSync(fixture('rtl/branch-timing.s'), 'utf8'), { core });
    expect(output).toBe(readFileSync(fixture(`rtl/${core}.txt`), 'latin1'));
  });

  test.each(ENGINES)('for a co-processor on its PCPI port, in %s', (_, engine) => {
    const options = { core, extensions: [fixture('rtl/pcpi.core_desc')], ...engine };
    const { output } = runSource(readFileSync(fixture('rtl/pcpi-timing.s'), 'utf8'), options);
    expect(output).toBe(readFileSync(fixture(`rtl/pcpi-${core}.txt`), 'latin1'));
  });
});

describe.each([
  ['interpreted', { engine: 'interpreter' }],
  ['translated', { translateAfter: 2 }],
])('hazard3, %s, prints what its RTL printed', (_, options) => {
  test.each(PROGRAMS)('%s', (name) => {
    const path = fixture(`reference/timing/hazard3/${name}`);
    const { machine, output } = boot(Firmware.read(path), { core: 'hazard3', ...options });
    expect(machine.run()).toEqual({ reason: 'exit', exitCode: 0 });
    expect(output()).toBe(readFileSync(path.replace(/elf$/, 'txt'), 'latin1'));
  });

  test.each(seeds(4))('for short loops, Zb*, Zc*, atomics and traps, seed %i', (seed) => {
    const { machine, output } = boot(firmwareOf(assembled(hazard3Program(seed), { core: 'hazard3' })), {
      core: 'hazard3',
      ...options,
    });
    // The RTL started with zeros in a1 and a2, where virt passes its boot arguments.
    for (const register of [11, 12]) machine.system.hart.writeRegister(register, 0);
    machine.run();
    expect(output()).toBe(readFileSync(fixture(`rtl/hazard3-${seed}.txt`), 'latin1'));
  });
});

test('ideal takes one cycle for each instruction', () => {
  const { machine } = boot(Firmware.read(fixture('reference/timing/fft.rv32imc.elf')));
  machine.run();
  expect([machine.core.name, machine.cycles]).toEqual(['ideal', machine.instructions]);
});
