import { describe, expect, test } from 'vitest';
import { ConnectedClient } from '../../debug-adapter/connected-client';
import { LONGEST_ROW } from '../../debug-adapter/console-lines';
import { Adapter } from '../support/dap';
import { seeded, seeds } from '../support/random';
import { fixture } from '../support/run';

function eventsFor(isOurEditor, texts) {
  const bodies = [];
  const client = new ConnectedClient(isOurEditor, (event, body) => event === 'output' && bodies.push(body));
  for (const output of texts) client.send('output', { category: 'stdout', output });
  return bodies;
}

/** The rows of VS Code's Debug Console, and how often it takes an unfinished one away to split it or to count it. */
function debugConsoleAfter(bodies) {
  const rows = [];
  let removals = 0;
  for (const { output } of bodies) {
    const unfinished = rows.length > 0 && !rows.at(-1).endsWith('\n') ? rows.pop() : '';
    const lines = (unfinished + output).split(/(?<=\n)/);
    if (unfinished && (lines.length > 1 || lines[0] === rows.at(-1))) removals++;
    rows.push(...lines);
  }
  return { rows, removals };
}

const inTerminal = (bodies) => bodies.map(({ output, data }) => data?.printed ?? output).join('');

describe('the events for the Debug Console', () => {
  test.each(seeds(5))('seed %i: lines that are cut anywhere never make it take a row away', (seed) => {
    const { below } = seeded(seed);
    const text = Array.from({ length: 2000 }, () => ['tick\n', 'tick\n', 'tick\r\n', '\n'][below(4)]).join('');
    const texts = [];
    for (let at = 0; at < text.length; at += texts.at(-1).length) texts.push(text.slice(at, at + 1 + below(12)));

    const bodies = eventsFor(true, texts);
    const { rows, removals } = debugConsoleAfter(bodies);
    expect([removals, inTerminal(bodies)]).toEqual([0, text]);
    expect(rows.join('').replaceAll('\r', '')).toBe(text.replaceAll('\r', ''));

    const plain = eventsFor(false, texts);
    expect(plain).toEqual(texts.map((output) => ({ category: 'stdout', output })));
    expect(debugConsoleAfter(plain).removals).toBeGreaterThan(0);
  });

  test('an endless line is broken there, and not in the terminal', () => {
    const texts = new Array(1000).fill('x'.repeat(100));
    const bodies = eventsFor(true, texts);
    const { rows, removals } = debugConsoleAfter(bodies);
    expect([removals, inTerminal(bodies)]).toEqual([0, texts.join('')]);
    expect(Math.max(...rows.map(({ length }) => length))).toBeLessThan(LONGEST_ROW + 200);
  });
});

test('the lines of log points share events, in order with all else, and none is kept back', async () => {
  const outputs = [];
  const client = new ConnectedClient(false, (event, body) => outputs.push(body?.output ?? event));
  client.send('output', { category: 'stdout', output: 'unfinished' });
  for (const line of ['a', 'b']) client.log(line);
  client.note('c');
  client.log('d');
  client.send('terminated', undefined);
  for (let line = 0; line < 101; line++) client.log('e');
  await Promise.resolve();
  expect(outputs).toEqual(['unfinished', 'a\nb\n', 'Hartbeat: c\n', 'd\n', 'terminated', 'e\n'.repeat(100), 'e\n']);
});

describe('an editor that is behind', () => {
  const FLOOD = fixture('assembly/flood.s');

  /** Runs until the adapter waits for a receipt, which shows as a count of cycles that stays the same. */
  async function held(adapter) {
    const cycles = [];
    await expect
      .poll(async () => cycles.push(await adapter.value('$cycles')) > 4 && new Set(cycles.slice(-4)).size)
      .toBe(1);
    return Number(cycles.at(-1));
  }

  async function start(breakpoints) {
    const adapter = new Adapter(['--for-extension']);
    await adapter.initializeRequest();
    await adapter.ask('launch', { program: FLOOD });
    await adapter.breakAt(FLOOD, breakpoints);
    await adapter.go('configurationDone', {}, 'hartbeat.wantsReceipt');
    return adapter;
  }

  test('holds the firmware back until it sends a receipt, can pause it, and loses nothing', async () => {
    const adapter = await start([]);
    for (let round = 1, before = 0; round <= 3; round++) {
      const cycles = await held(adapter);
      expect(cycles).toBeGreaterThan(before);
      expect(adapter.printed().length).toBeLessThan(round * 50_000);
      before = cycles;
      await adapter.go('hartbeat.receipt', adapter.bodies('hartbeat.wantsReceipt').at(-1), 'hartbeat.wantsReceipt');
    }
    expect(await adapter.go('pause')).toMatchObject({ reason: 'pause' });
    const lines = inTerminal(adapter.bodies('output').filter(({ category }) => category === 'stdout')).split('\n');
    expect([...new Set(lines.slice(0, -1))]).toEqual([expect.stringMatching(/^0123.*wxy$/)]);
  });

  test('holds back a log point in a hot loop too', async () => {
    const adapter = await start([{ line: 5, logMessage: '{t1}' }]);
    await held(adapter);
    expect(adapter.printed('console').split('\n').length).toBeLessThan(1000);
  });
});
