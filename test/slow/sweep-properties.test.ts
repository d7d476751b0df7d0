import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Firmware, formatSweep, Machine, mergeSweeps, openSweepPoint, readSavedSweep } from '../../simulator';
import { csvCell } from '../../simulator/sweep/formats/csv';
import { scratchFolder } from '../support/command';
import { seeded, seeds } from '../support/random';
import { built, parseCsv, SORT } from '../support/sweep';

const scratch = scratchFolder();

function randomPlan({ below, pick }) {
  const some = (make) => seeds(1 + below(2)).map(make);
  const axes = [
    { kind: 'variable', name: 'count', values: some(() => below(90)) },
    { kind: 'variable', name: 'seed', values: some(() => below(2 ** 31)) },
    { kind: 'core', values: some(() => pick(['five-stage', 'fe310', 'application'])) },
    { kind: 'parameter', name: 'core.timing.branches.penalty', values: some(() => below(9)) },
    { kind: 'parameter', name: 'board.memories.RAM.waitStates', values: some(() => below(4)) },
  ];
  const shuffled = axes.map((axis) => [below(1000), axis]).sort(([a], [b]) => a - b);
  return { programs: [SORT], axes: shuffled.map(([, axis]) => axis), maxCycles: pick([1e9, 500 + below(9000)]) };
}

/** With nothing of the sweep's: the values are in the file's bytes, and the parameters in files. */
function runAlone(values, maxCycles) {
  const program = new Firmware(readFileSync(SORT), SORT);
  for (const name of ['count', 'seed']) {
    const { address } = program.symbols.named(name);
    const { bytes, address: start } = program.imageAt(0).segments.findLast((each) => each.address <= address);
    bytes.writeUInt32LE(values[name], address - start);
  }
  const timing = { branches: { penalty: values['core.timing.branches.penalty'] } };
  const memories = [{ name: 'RAM', waitStates: values['board.memories.RAM.waitStates'] }];
  let output = '';
  const machine = new Machine([program], {
    core: scratch('a.core.json', JSON.stringify({ extends: values.core, timing })),
    board: scratch('a.board.json', JSON.stringify({ extends: 'virt', memories })),
    engine: 'interpreter',
    onOutput: (bytes) => {
      output += Buffer.from(bytes);
    },
  });
  const { reason } = machine.run({ maxCycles });
  return { end: reason, cycles: machine.cycles, instructions: machine.instructions, output };
}

test.each(seeds(6))('a random sweep is its runs one by one, however it is divided or opened: seed %i', async (seed) => {
  const random = seeded(seed);
  const plan = randomPlan(random);
  const { runSweep } = built();
  const whole = await runSweep(plan, { workers: 1 });
  expect(whole.points).toHaveLength(plan.axes.reduce((count, { values }) => count * values.length, 1));
  for (const result of whole.points) expect(result).toMatchObject(runAlone(result.values, plan.maxCycles));

  const count = 2 + random.below(2);
  const parts = [];
  for (const index of seeds(count)) {
    const part = await runSweep(plan, { workers: 1 + random.below(2), shard: { index, count } });
    const file = scratch(`${index}.json`, formatSweep('json', part));
    parts.splice(random.below(index), 0, { file, sweep: readSavedSweep(file) });
  }
  const merged = formatSweep('json', mergeSweeps(parts).sweep);
  expect(merged).toBe(formatSweep('json', whole));

  const { point, cycles, instructions } = random.pick(whole.points);
  const { machine, maxCycles } = await openSweepPoint(scratch('merged.json', merged), point);
  while (machine.run({ maxCycles, quantum: 1 + random.below(40) }).reason === 'yield');
  expect([machine.cycles, machine.instructions]).toEqual([cycles, instructions]);
});

test('any text is one cell of CSV, in which no divider is followed by a formula', () => {
  const { below, pick } = seeded(1);
  for (const _ of seeds(3000)) {
    const text = seeds(below(7))
      .map(() => pick([...'=+-@\t\r\n ",;a1é']))
      .join('');
    const [[cell, next], ...others] = parseCsv(`${csvCell(text)},next\r\n`);
    expect([cell.replaceAll("'", ''), next, others]).toEqual([text, 'next', []]);
    expect(cell).not.toMatch(/^[\s\d]|(^|[;\t\r\n])[ "]*([=+@]|-(?!\d+([;\t\r\n]|$)))/);
  }
});
