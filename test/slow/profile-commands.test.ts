import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { HARTBEAT, hartbeat, lineOf, scratchFolder } from '../support/command';
import { fixture, ROOT } from '../support/run';

const scratch = scratchFolder();
const PRIMES = `${ROOT}examples/primes/primes.elf`;
const SHAPES = fixture('profile/shapes.s');
const WRITERS = fixture('profile/writers.s');
const json = (words) => JSON.parse(hartbeat([...words, '--format', 'json']).stdout);
const errorsOf = ({ stderr }) => stderr.split('\n').filter((line) => /error|warning/.test(line));

describe('hartbeat profile', () => {
  test('a budget holds at the slowest pass, and fails one cycle below it', () => {
    const [{ max }] = json(['profile', PRIMES, '--region', 'test=is_prime']).regions;
    const run = (budget) => hartbeat(['profile', PRIMES, '--region', 'test=is_prime', '--budget', `test=${budget}`]);
    expect([run(max).status, errorsOf(run(max))]).toEqual([0, []]);
    const over = run(max - 1);
    expect([over.status, errorsOf(over)]).toEqual([
      122,
      [expect.stringContaining('region "test" is 1 over its budget')],
    ]);
    expect(over.stdout).toContain('Region test (is_prime): 1,998 passes');
  });

  test('a region that is never entered says so, and fails its budget', () => {
    const plain = hartbeat(['profile', SHAPES, '--region', 'unused']);
    expect([plain.status, plain.stdout]).toEqual([
      0,
      expect.stringContaining('Region unused: 0 passes\n  Never entered.'),
    ]);
    expect(errorsOf(hartbeat(['profile', SHAPES, '--region', 'unused', '--format', 'json']))).toEqual([
      'hartbeat: warning: region "unused" was never entered',
    ]);
    const budgeted = hartbeat(['profile', SHAPES, '--budget', 'unused=1e6']);
    expect([budgeted.status, errorsOf(budgeted)]).toEqual([122, [expect.stringContaining('was never entered')]]);
  });

  test('a pass that does not end fails its budget', () => {
    const result = hartbeat(['profile', fixture('programs/spin.elf'), '--budget', 'main=500', '--max-cycles', '9000']);
    expect([result.status, errorsOf(result)]).toEqual([
      122,
      [expect.stringContaining('a pass had not ended after 8,99')],
    ]);
  });

  test.each([
    ['--region=is_prim', 'there is no function or label "is_prim". Nearest: "is_prime"'],
    ['--region=r=sieve', 'Nearest: "count_by_sieve"'],
    ['--region=r=is_composite', '"is_composite" is data, not code'],
    ['--region=r=prime.c:9-11', 'the program has no file "prime.c". Nearest: "primes.c"'],
    ['--region=r=primes.c:2-3', 'lines 2 to 3 of primes.c have no code in the program. The next line that has is 8.'],
    ['--region=r=primes.c:11-9', 'line 9 comes before line 11'],
    ['--region=r=main..primes.c:900', 'primes.c has no code at or after line 900'],
    ['--region=r=main..', 'there is nothing after the two dots'],
    ['--region=r=main..0x40', 'there is no memory at 0x00000040'],
    ['--region=r=main..0x80000002', '0x80000002 is in the middle of the instruction at 0x80000000'],
    ['--region=r=0x80000004', 'is not the start of a function. Give an end too, as FROM..TO.'],
    ['--region=r=uart.h:main', '"main" is not in uart.h. There is "primes.c:main".'],
    ['--region=r=', '"r=" is not a region'],
    ['--region=main --region=main=is_prime', 'region "main" is given twice'],
    [
      '--region=loop=main --budget=lop=5',
      'there is a budget for "lop", but no such region or function. Nearest: "loop"',
    ],
    ['--budget=main', 'Give NAME=CYCLES'],
    ['--budget=main=-1', 'Give a whole number'],
  ])('%s is refused', (flags, message) => {
    const { status, stdout, stderr } = hartbeat(['profile', PRIMES, ...flags.split(' ')]);
    expect([status, stdout, stderr]).toEqual([125, '', expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/internal|\n\s+at /);
  });

  test.each([
    ['UTF-16 with CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ])('markers are found in %s, and one without its end is named', (name, encode) => {
    const text = 'main: nop # hartbeat: begin é\nnop\nnop # hartbeat: end é\n# hartbeat: begin lone\nli a0, 0\nret\n';
    const source = scratch(`${name}.s`, encode(`${text}.ascii "# hartbeat: begin quoted"\n`));
    const result = hartbeat(['profile', source, '--format', 'json', '--budget', 'é=3']);
    expect(JSON.parse(result.stdout).regions).toMatchObject([{ name: 'é', count: 1, total: 3, line: 1 }]);
    expect([result.status, errorsOf(result)]).toEqual([
      0,
      [expect.stringMatching(/\.s:4: "hartbeat: begin lone" has no/)],
    ]);
  });

  test('the folded stacks and the CPU profile hold every cycle', () => {
    const { cycles, functions } = json(['profile', PRIMES]);
    const folded = hartbeat(['profile', PRIMES, '--format', 'folded']).stdout.trimEnd().split('\n');
    expect(folded.reduce((sum, line) => sum + Number(line.split(' ')[1]), 0)).toBe(cycles);
    expect(folded).toContain(`_start;main;count_by_division;is_prime ${functions[0].self}`);

    const { nodes, samples, timeDeltas, endTime } = JSON.parse(
      hartbeat(['profile', PRIMES, '--format', 'cpuprofile']).stdout,
    );
    const { id, callFrame } = nodes.find((node) => node.callFrame.functionName === 'is_prime');
    const timeOf = (shift) =>
      samples.reduce((sum, each, index) => sum + (each === id ? timeDeltas[index + shift] : 0), 0);
    expect([endTime, timeOf(0), timeOf(1)]).toEqual([cycles, functions[0].self, functions[0].self]);
    expect(callFrame).toMatchObject({ url: expect.stringMatching(/^file:.*primes\.c$/), lineNumber: 7 });
    expect(nodes.flatMap(({ children }) => children).sort((a, b) => a - b)).toEqual(
      nodes.slice(1).map((node) => node.id),
    );
  });

  test('a page holds source code, and no other file that the firmware names', () => {
    scratch('secret.txt', 'a private line\n'.repeat(9));
    const source = scratch(
      'names.s',
      '.file 1 "secret.txt"\n.file 2 "names.s"\nmain: .loc 1 2\nli a0, 0\n.loc 2 6\nret\n',
    );
    const { stdout } = hartbeat(['profile', source, '--format', 'html'], { cwd: scratch() });
    expect([stdout.includes('secret.txt'), stdout.includes('li a0, 0'), stdout.includes('private')]).toEqual([
      true,
      true,
      false,
    ]);
    expect(hartbeat(['profile', source], { cwd: scratch() }).stdout).not.toContain('private');
  });

  test('Ctrl-C gives the profile so far', async () => {
    const source = scratch(
      'endless.s',
      "main: li t0, 0x10000000; li t1, '!'; sb t1, 0(t0)\nagain: jal work; j again\nwork: ret",
    );
    const child = spawn(process.execPath, [
      HARTBEAT,
      'profile',
      source,
      '--board=virt',
      '--region=work',
      '--format=json',
    ]);
    const chunks = [];
    child.stdout.on('data', (chunk) => chunks.push(chunk));
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    const [status] = await once(child, 'close');
    const { isComplete, cycles, regions } = JSON.parse(Buffer.concat(chunks).toString());
    expect([status, isComplete, Math.abs(3 * regions[0].count - cycles) < 9]).toEqual([130, false, true]);
  });
});

describe('hartbeat compare', () => {
  test('cores and boards give what each gives alone', () => {
    const slow = { name: 'slow', extends: 'virt', memories: [{ name: 'RAM', waitStates: 2 }] };
    const boards = ['virt', scratch('slow.board.json', JSON.stringify(slow))];
    const machines = boards.flatMap((board) =>
      ['hazard3', 'picorv32'].map((core) => ['--board', board, '--core', core]),
    );
    const alone = machines.map((machine) => json(['profile', PRIMES, '--region=is_prime', ...machine]));
    const flags = [
      '--core=hazard3',
      '--core=picorv32',
      ...boards.map((board) => `--board=${board}`),
      '--region=is_prime',
    ];
    const { runs, functions, regions } = json(['compare', PRIMES, ...flags]);
    expect(runs.map(({ name }) => name)).toEqual([
      'hazard3, virt',
      'picorv32, virt',
      'hazard3, slow',
      'picorv32, slow',
    ]);
    expect(runs.map(({ cycles }) => cycles)).toEqual(alone.map(({ cycles }) => cycles));
    expect(functions[0]).toMatchObject({ name: 'is_prime', self: alone.map((each) => each.functions[0].self) });
    expect(regions[0].max).toEqual(alone.map((each) => each.regions[0].max));
  });

  test('a saved profile is a baseline, and its regions are measured again', () => {
    const build = (name, body) => scratch(name, `main: mv s0, ra; jal work; li a0, 0; jr s0\nwork: ${body}; ret`);
    const saved = scratch('before.json');
    hartbeat(['profile', build('a.s', 'nop; nop; nop'), '--region=w=work', '--format=json', '-o', saved]);
    const { status, stdout } = hartbeat(['compare', saved, build('b.s', 'nop')]);
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/before.json +b.s +Change[\s\S]* 4 +2 +−50.0% +w: max cycles/),
    ]);
  });

  test('a profile with neither totals nor regions is read whole', () => {
    const saved = fixture('profile/flat.json');
    const { runs, functions } = json(['compare', saved, PRIMES]);
    expect(runs.map(({ cycles }) => cycles)).toEqual([991_092, 991_092]);
    expect(functions).toHaveLength(7);
    for (const { self, total } of functions) expect([self[0], total[0]]).toEqual([self[1], null]);
  });

  test.each([
    [[PRIMES], 'there is nothing to compare with'],
    [[['v.json', '{"version": 2}'], PRIMES], 'v.json:1:13: error: "version" must be 1 in this release of Hartbeat'],
    [[['m.json', '{"version": 1}'], PRIMES], 'm.json:1:1: error: "functions" is missing'],
    [[['t.json', '{"version": 1,\n"functions": 3}'], PRIMES], 't.json:2:14: error: "functions" must be a list'],
    [[['cut.json', '{"version": 1, "functions": ['], PRIMES], 'error: this is not valid JSON'],
    [[PRIMES, SHAPES, '--region=is_prime'], 'shapes.s: error: region "is_prime": there is no function'],
  ])('%j is refused', (words, message) => {
    const { status, stdout, stderr } = hartbeat([
      'compare',
      ...words.map((word) => (Array.isArray(word) ? scratch(...word) : word)),
    ]);
    expect([status, stdout, stderr]).toEqual([1, '', expect.stringContaining(message)]);
  });
});

describe('hartbeat trace', () => {
  const trace = (program, ...flags) => {
    const { stdout } = hartbeat(['trace', program, '--board=virt', ...flags], { maxBuffer: 2 ** 26 });
    const [heading, ...lines] = stdout.trimEnd().split('\n');
    const keys = heading.slice(2).split('\t');
    return lines.map((line) => Object.fromEntries(line.split('\t').map((field, index) => [keys[index], field])));
  };

  test('each store has its task, mode and line', () => {
    const events = trace(WRITERS, ...['first', 'second', 'third'].map((name) => `--address=${name}_buffer`));
    const counts = {};
    for (const { task, mode, event, what, where } of events) {
      const key = [task, mode, event, what, where].join(' ');
      counts[key] = (counts[key] ?? 0) + 1;
    }
    expect(counts).toEqual({
      [`first_task U store first_buffer+4 first writers.s:${lineOf(WRITERS, 'first')}`]: 1000,
      [`second_task U store second_buffer second writers.s:${lineOf(WRITERS, 'second')}`]: 1000,
    });
    expect(events.slice(-2).map(({ value }) => value)).toEqual(['0x000003e7', '0xe7']);
  });

  test('each filter gives that part of the whole trace', () => {
    const traced = (...flags) => trace(WRITERS, '--core=fe310', '--max-cycles=9000', ...flags);
    const all = traced();
    expect(new Set(all.map(({ event }) => event))).toEqual(new Set(['exec', 'load', 'store', 'trap']));
    for (const [flag, keeps] of [
      ['--from-cycle=8000', ({ cycle }) => cycle >= 8000],
      ['--mode=user', ({ mode }) => mode === 'U'],
      ['--task=second_task', ({ task }) => task === 'second_task'],
      ['--function=on_trap', ({ where }) => where.startsWith('on_trap ')],
      ['--events=loads,traps', ({ event }) => event === 'load' || event === 'trap'],
    ]) {
      expect(traced(flag), flag).toEqual(all.filter(keeps));
      expect(all.filter(keeps).length, flag).toBeGreaterThan(100);
    }
  });

  test('for Perfetto, calls nest on a track for each task, and interrupts on their own', () => {
    for (const [program, expected] of [
      [fixture('programs/tasks.elf'), { ping: 'yield', pong: 'choose_task', main: 'create' }],
      [fixture('profile/interrupted.s'), { main: 'work', 'Traps and interrupts': 'handler' }],
    ]) {
      const file = scratch('trace.json');
      hartbeat(['trace', program, '--board=virt', '--format=perfetto', '--max-cycles=2000', '-o', file]);
      const { traceEvents } = JSON.parse(readFileSync(file, 'utf8'));
      const tracks = traceEvents.filter(({ name }) => name === 'thread_name');
      for (const { tid, args } of tracks) {
        const events = traceEvents.filter((event) => event.tid === tid && event.ph !== 'M');
        const times = events.map(({ ts }) => ts);
        expect(times).toEqual(times.toSorted((a, b) => a - b));
        let depth = 0;
        const depths = events.map(({ ph }) => (depth += { B: 1, E: -1 }[ph] ?? 0));
        expect([Math.min(0, ...depths), depth]).toEqual([0, 0]);
        if (args.name in expected) expect(events.map(({ name }) => name)).toContain(expected[args.name]);
      }
      expect(tracks.map(({ args }) => args.name)).toEqual(expect.arrayContaining(Object.keys(expected)));
    }
  });

  test.each([
    ['--address=frist_buffer', 1, 'there is no variable, device or memory "frist_buffer". Nearest: "first_buffer"'],
    ['--function=on_tarp', 1, 'Nearest: "on_trap"'],
    ['--events=jumps', 1, 'The kinds are instructions, loads, stores, traps.'],
    ['--task=third', 0, 'no task "third" ran. Those that did: "main", "first_task", "second_task"'],
  ])('%s gets a message', (flag, expected, message) => {
    const { status, stderr } = hartbeat(['trace', WRITERS, '--board=virt', flag]);
    expect([status, stderr]).toEqual([expected, expect.stringContaining(message)]);
  });

  test('it does not write over the program', () => {
    mkdirSync(scratch('own'));
    copyFileSync(PRIMES, scratch('own/p.elf'));
    expect(hartbeat(['trace', scratch('own/p.elf'), '-o', scratch('own/p.elf')]).status).toBe(1);
    expect(readFileSync(scratch('own/p.elf'))).toEqual(readFileSync(PRIMES));
  });
});
