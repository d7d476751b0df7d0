import { describe, expect, test } from 'vitest';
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
