import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { hartbeat } from '../support/command';
import { launch } from '../support/dap';
import { fixture } from '../support/run';

const file = (name) => fixture(`debug-info/${name}`);

async function stopOnLine(program, source, line, configuration = {}) {
  const adapter = await launch(file(program), configuration);
  expect(await adapter.breakAt(file(source), [{ line }])).toMatchObject([{ verified: true, line }]);
  await adapter.go('configurationDone');
  return adapter;
}

const stackOf = async (adapter) => (await adapter.frames()).map(({ name, line }) => `${name}:${line}`);

test('a handler that jumps to a function on another stack has no frame between that and the trapped code', async () => {
  const adapter = await stopOnLine('trapframe.a.elf', 'trapframe.a.c', 4);
  expect(await stackOf(adapter)).toEqual(['panic:4', 'poke [store access fault]:10', 'main:15', '_start:4']);
  expect(await adapter.value('v', { frameId: (await adapter.frames())[1].id })).toBe('6');
  expect(adapter.printed('console')).not.toContain('call stack');
});

test('a stack ends at a function that has not saved its return address, and says so once', async () => {
  const adapter = await stopOnLine('noreturn.elf', 'noreturn.s', 17);
  for (let count = 0; count < 2; count++) expect(await stackOf(adapter)).toEqual(['die:17', 'check:12']);
  expect(adapter.printed('console').match(/the call stack ends.*/g)).toEqual([
    'the call stack ends at check, whose caller cannot be found: it has made a call without saving its own return address',
  ]);
});

test('a call of an address outside the program names the symbol of that address', async () => {
  expect(hartbeat(['run', file('wrong-name.elf')]).stderr).toContain('fault at 0x7fff8000 in rom_memset:');
  const adapter = await launch(file('wrong-name.elf'));
  await adapter.go('configurationDone');
  expect(await stackOf(adapter)).toEqual(['rom_memset:0', '_start:0']);
  const { symbols } = Firmware.read(file('wrong-name.elf'));
  expect([symbols.describe(0x7fff8004), symbols.outsideNameOf(0x7fff8004)]).toEqual([undefined, undefined]);
});

test('static members are found through an object and through a template', async () => {
  const adapter = await stopOnLine('statics.a.elf', 'statics.a.cpp', 7);
  expect([await adapter.value('console.opened'), await adapter.value('Ring<8>::drops')]).toEqual(['2', '7']);
});

test('a type in a type unit is read', async () => {
  const adapter = await stopOnLine('typeunits.a.elf', 'typeunits.a.c', 3);
  expect(await adapter.value('origin')).toBe('{x = 3, y = 4}');
});

test('sections that are compressed in the GNU way are read', async () => {
  const adapter = await stopOnLine('zdebug.elf', 'e.c', 9);
  expect(await adapter.value('*p')).toBe('{x = 3, y = 4}');
});

describe('with a discarded function left at address 0', () => {
  const board = file('zero.board.json');

  test('a breakpoint stops, and the stack and the variables are those of live code', async () => {
    const adapter = await stopOnLine('deadcode.a.elf', 'deadcode.a.c', 11, { board });
    expect(await stackOf(adapter)).toEqual(['scale:11', 'main:15', '_start:4']);
    expect(await adapter.value('twice')).toBe('8');
    await expect(adapter.value('unused')).rejects.toThrow('there is no "unused" here');
    await expect(adapter.value('spare')).rejects.toThrow('the linker discarded it');
  });

  test('only live lines have cycles and coverage', () => {
    const profile = (format) =>
      hartbeat(['profile', file('deadcode.a.elf'), '--board', board, '--format', format]).stdout;
    const { lines, cycles } = JSON.parse(profile('json'));
    const live = [9, 10, 11, 12, 14, 15, 16];
    const own = lines.filter((each) => each.file.endsWith('deadcode.a.c')).map(({ line }) => line);
    expect(own.sort((a, b) => a - b)).toEqual(live);
    expect(lines.reduce((sum, each) => sum + (each.line > 0 ? each.cycles : 0), 0)).toBe(cycles);
    const record = profile('lcov')
      .split('SF:')
      .find((each) => each.includes('deadcode.a.c'));
    expect(record.match(/^DA:.*/gm)).toEqual(live.map((line) => `DA:${line},1`));
  });
});
