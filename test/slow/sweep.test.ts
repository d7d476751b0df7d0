import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { HARTBEAT, hartbeat, scratchFolder } from '../support/command';
import { fixture, ROOT } from '../support/run';
import { built, KNOBS, SORT, sweep } from '../support/sweep';

const scratch = scratchFolder();
const textOf = (name) => readFileSync(scratch(name), 'utf8');
const column = ({ points }, key) => points.map((each) => each[key]);
const MIXED = [KNOBS, '--core=picorv32,fe310', '--set=ending=RETURN,TRAP,SPIN,nonsense', '--set=cleared=0..3000:1500'];
MIXED.push('--region=work', '--max-cycles=300000');

/** Runs in each worker thread before the product does. */
const preloading = (name, code) => {
  const file = scratch(name, `const { isMainThread } = require('node:worker_threads'); if (!isMainThread) { ${code} }`);
  return { env: { ...process.env, NODE_OPTIONS: `--require "${file}"` } };
};

function reportOf(words, input = '') {
  const { stdout } = hartbeat(['run', ...words, '--report', scratch('report.json')], { input });
  const { cycles, instructions } = JSON.parse(textOf('report.json'));
  return { cycles, instructions, output: stdout };
}

describe('the results are the same bytes', () => {
  const FORMATS = ['json', 'csv', 'txt', 'svg', 'html'];
  const written = (name, words) => {
    hartbeat(['sweep', ...words, ...FORMATS.flatMap((format) => ['-o', scratch(`${name}.${format}`)])]);
    return FORMATS.map((format) => textOf(`${name}.${format}`));
  };

  test('with one worker, two workers or shards, in every format', () => {
    const one = written('one', [...MIXED, '--workers=1']);
    expect(JSON.parse(one[0]).summary.ends).toEqual({ exit: 6, trap: 6, limit: 6, invalid: 6 });
    expect(written('two', [...MIXED, '--workers=2'])).toEqual(one);
    const shards = [3, 1, 2].map((index) => {
      hartbeat(['sweep', ...MIXED, `--shard=${index}/3`, '-o', scratch(`shard${index}.json`)]);
      return scratch(`shard${index}.json`);
    });
    expect(column(JSON.parse(textOf('shard2.json')), 'point')).toEqual([2, 5, 8, 11, 14, 17, 20, 23]);
    expect(written('merged', shards)).toEqual(one);
  });

  test('in two checkouts with different line ends, even where a message names a file', () => {
    const [unix, windows] = ['\n', '\r\n'].map((end, index) => {
      mkdirSync(scratch(`checkout${index}`));
      scratch(`checkout${index}/main.S`, ['main: addi a0, zero, N', 'ret', ''].join(end));
      return sweep(['main.S', '-D', 'N=0,5000'], { cwd: scratch(`checkout${index}`) });
    });
    expect(unix.points[1].message).toMatch(/^main\.S:1:\d+: /);
    expect(windows.stdout).toBe(unix.stdout);
  });
});

describe('an axis', () => {
  test('sets variables after start-up code has copied .data and cleared .bss', () => {
    const sets = [
      'copied=7,0x10',
      'cleared=40',
      'small=-128',
      'wide=0xfffffffe00000000',
      'gain=-2',
      'filter.taps[2]=65535',
    ];
    const { points, status } = sweep([KNOBS, ...[...sets, 'inner=4', 'name=007'].flatMap((each) => ['--set', each])]);
    expect(points.map(({ output, exitCode }) => [output, exitCode])).toEqual([
      ['7 40 0 4294967294 3072 65535 5 4 0 007', 1],
      ['16 40 0 4294967294 3072 65535 5 4 0 007', 0],
    ]);
    expect([points[0].warnings, status]).toEqual([undefined, 0]);
  });

  test('that sets a variable to what it has costs no cycle', () => {
    const { points } = sweep([KNOBS, '--core=fe310,hazard3', '--set=copied=3']);
    expect(points).toMatchObject(['fe310', 'hazard3'].map((core) => reportOf([KNOBS, '--core', core])));
  });

  test.each([
    [['--set=folded=1'], 'no instruction read folded'],
    [['--set=scratch=1'], 'scratch was overwritten at 0x'],
    [['--set=cleared=1', '--set-at=_start'], 'cleared was overwritten at 0x'],
    [['--set=cleared=1', '--max-cycles=5'], 'no variable was set, since main was never reached'],
  ])('warns of a value with no effect: %s', (words, warning) => {
    const { points, stderr } = sweep([KNOBS, ...words]);
    expect([points[0].warnings, stderr]).toEqual([
      [expect.stringContaining(warning)],
      expect.stringContaining(warning),
    ]);
  });

  test('sets a variable at a later place', () => {
    const { points } = sweep([KNOBS, '--set=scratch=8', '--set-at=work']);
    expect(points[0].output).toContain(' 8 none');
  });

  test('sets labels in assembly, and leaves their neighbours alone', () => {
    const text = '.data\ntable: .word 1, 2\nflag: .byte 1\nnext: .byte 2\n.text\n';
    const source = scratch(
      'labels.s',
      `${text}lw a0, table+4\nlb t0, flag\nlb t1, next\nadd a0, a0, t0\nadd a0, a0, t1\nli a7, 93\necall\n`,
    );
    const result = sweep([source, '--set=table[1]=10,20', '--set=flag=-1,256']);
    expect(column(result, 'exitCode')).toEqual([11, undefined, 21, undefined]);
    expect(result.points[1].message).toBe('cannot set flag to 256: a symbol of 1 byte holds -128 to 255');
  });

  test('gives the console files, texts and lines', () => {
    const echo = (...words) => column(sweep([KNOBS, '--set=ending=ECHO', ...words]), 'output');
    expect(echo('--input', scratch('a,b.txt', 'one'), scratch('c.txt', 'twö'))).toEqual(['one', 'twö']);
    expect(echo('--text', 'a,b\\n', '--text', '')).toEqual(['a,b\n', '']);
    expect(echo('--line', '8..9,0x10,a\\,b')).toEqual(['8\n', '9\n', '0x10\n', 'a,b\n']);
  });

  test('defines macros for assembly, with the results of `run`', () => {
    const source = scratch('loop.S', 'main: li t0, N\n1: addi t0, t0, -1\nbnez t0, 1b\nli a0, STATUS\nret\n');
    const { points } = sweep([source, '-D', 'N=10..1000:x10', '-D', 'STATUS', '--core=hazard3']);
    const runs = [10, 100, 1000].map((count) => reportOf([source, `-DN=${count}`, '-DSTATUS', '--core=hazard3']));
    expect(points).toMatchObject(runs);
    expect(new Set(runs.map(({ cycles }) => cycles)).size).toBe(3);
  });

  test('changes a core and a board as files that extend them do', () => {
    const words = ['--param=core.timing.instructionCache.size=128,1K', '--param=board.memories.RAM.waitStates=0,3'];
    const { points } = sweep([SORT, '--core=fe310', ...words, '--param=core.timing.instructions.multiply.latency=9']);
    const runs = [128, 1024].flatMap((size) =>
      [0, 3].map((waitStates) => {
        const timing = { instructionCache: { size }, instructions: { multiply: { latency: 9 } } };
        const core = scratch('my.core.json', JSON.stringify({ extends: 'fe310', timing }));
        const board = scratch(
          'my.board.json',
          JSON.stringify({ extends: 'virt', memories: [{ name: 'RAM', waitStates }] }),
        );
        return reportOf([SORT, '--core', core, '--board', board]);
      }),
    );
    expect(points).toMatchObject(runs);
    expect(new Set(runs.map(({ cycles }) => cycles)).size).toBe(4);
  });

  test('links assembly for the board that a parameter makes', () => {
    const source = scratch('stack.s', 'main: sw zero, -4(sp)\nsrli a0, sp, 20\nandi a0, a0, 255\nret\n');
    const [small, large] = column(sweep([source, '--param=board.memories.RAM.size=4M,8M']), 'exitCode');
    expect(large - small).toBe(4);
  });

  test('has boards and harts, and custom instructions hold for all', () => {
    const twice =
      "TWICE [[cycles=9]] { encoding: 12'd0 :: rs1[4:0] :: 3'd0 :: rd[4:0] :: 7'b0001011; behavior: X[rd] = X[rs1] << 1; }";
    const description = scratch('twice.core_desc', `InstructionSet Mine extends RV32I { instructions { ${twice} } }`);
    const words = [scratch('twice.s', 'main: li a0, 21\ntwice a0, a0\nret\n'), '--extension', description];
    const { points, files } = sweep([...words, '--board=virt,hifive1', '--harts=1,2']);
    expect(points[0]).toMatchObject({ ...reportOf(words), exitCode: 42 });
    expect(points[3].message).toContain('board "hifive1" can have at most 1 hart');
    expect(Object.keys(files)).toContain('twice.core_desc');
  });
});

test('regions, named or marked, are those of a profile', () => {
  const { regions } = JSON.parse(
    hartbeat(['profile', KNOBS, '--core=hazard3', '--region=w=work', '--format=json']).stdout,
  );
  const { points } = sweep([KNOBS, '--core=hazard3', '--region=w=work', '--region=both', '--set=copied=3']);
  expect(points[0].regions.map(({ count }) => count)).toEqual([2, 1]);
  expect(regions).toMatchObject(points[0].regions);
});

test('the summary has the minimum, the median, the maximum and the slowest point', () => {
  const words = [SORT, '--set=count=8,64,16,32'];
  const { summary, points } = sweep(words);
  const [least, most, low, high] = points.map(({ cycles }) => cycles);
  expect(summary.cycles).toEqual({ min: least, median: (low + high) / 2, max: most, fastest: 1, slowest: 2 });
  expect(hartbeat(['sweep', ...words]).stdout).toContain('slowest: point 2 (count=64) on core picorv32\n');
});

describe('one failing point does not lose the others', () => {
  test('if it traps, never ends, sleeps, prints too much or is invalid', () => {
    const { points, status } = sweep([KNOBS, '--set=ending=TRAP,SPIN,SLEEP,CHATTER,-1,RETURN']);
    expect(points).toMatchObject([
      { end: 'trap', message: expect.stringMatching(/store access fault .*knobs\.c:\d+/) },
      { end: 'limit', cycles: 1e9 },
      { end: 'asleep', cycles: expect.toSatisfy((cycles) => cycles < 1000) },
      { end: 'exit', output: 'é'.repeat(2048), outputBytes: expect.toSatisfy((bytes) => bytes > 6000) },
      { end: 'invalid', message: 'cannot set ending to -1: enum ending holds 0 to 4294967295' },
      { end: 'exit', exitCode: 0 },
    ]);
    expect(status).toBe(1);
  });

  test('if its parameters do not go together', () => {
    const result = sweep([SORT, '--core=picorv32,fe310', '--param=core.timing.instructionCache.ways=3,4,100']);
    expect(column(result, 'message')).toEqual([
      ...[1, 2].map(() => expect.stringContaining('the model picorv32 has no setting "instructionCache"')),
      expect.stringContaining('"ways" must be from 1 to 64'),
      expect.stringContaining('the size must be the ways times the line size'),
      undefined,
      'fe310 with core.timing.instructionCache.ways=100: "ways" must be from 1 to 64',
    ]);
  });

  test.each([
    ['exits', 'process.exit(9)', 'its worker thread died: it exited with status 9'],
    ['throws', 'throw new RangeError("no room")', 'internal error: RangeError: no room'],
  ])('if its worker %s', (name, fault, message) => {
    // A fault of the host, for the machines that have more than 1 GB.
    const code = `WebAssembly.Memory = new Proxy(WebAssembly.Memory, { construct(real, [limits]) { if (limits.initial > 16000) ${fault}; return new real(limits); } });`;
    const words = [SORT, '--set=seed=1..3', '--param=board.memories.RAM.size=600M,2M'];
    const [one, two] = [1, 2].map((count) => sweep([...words, `--workers=${count}`], preloading(`${name}.cjs`, code)));
    const healthy = sweep(words).points;
    expect(one.points).toEqual(
      healthy.map(({ point, values }, index) =>
        index % 2 ? healthy[index] : { point, values, end: 'crashed', message },
      ),
    );
    expect([two.stdout, one.status]).toEqual([one.stdout, 1]);
  });

  test('and threads that cannot start are an error, not a hang', () => {
    const { stderr, status } = sweep(
      [SORT, '--set=seed=1..3'],
      preloading('broken.cjs', 'throw new Error("not today");'),
    );
    expect([stderr, status]).toEqual(['hartbeat: error: cannot start a worker thread: not today\n', 1]);
  });

  test('and Ctrl-C keeps what is done', async () => {
    const words = [
      KNOBS,
      '--set=ending=RETURN,TRAP,SPIN,RETURN',
      '--max-cycles=1e15',
      '--workers=1',
      '-o',
      scratch('cut.json'),
    ];
    const child = spawn(process.execPath, [HARTBEAT, 'sweep', ...words]);
    onTestFinished(() => void child.kill('SIGKILL'));
    for (let progress = ''; !progress.includes('2 of 4 points'); ) progress += await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([130, null]);
    expect(column(JSON.parse(textOf('cut.json')), 'end')).toEqual(['exit', 'trap']);
    expect(hartbeat(['sweep', scratch('cut.json')]).stderr).toContain('2 of 4 points are missing: 3, 4');
  });
});

test('the memory of machines does not pile up', () => {
  const source = scratch(
    'touch.S',
    'main: li t0, 0x80100000\nli t1, 0x84100000\nli t2, 4096\n1: sw t2, (t0)\nadd t0, t0, t2\nbne t0, t1, 1b\nli a0, 0\nret\n',
  );
  const env = { ...process.env, NODE_OPTIONS: `--require "${ROOT}bench/peak-memory.cjs"` };
  const { stderr, summary } = sweep([source, '--line=1..40', '--workers=1'], { env });
  const peak = Math.max(...Array.from(stderr.matchAll(/peak (\d+)/g), ([, kilobytes]) => kilobytes / 1024));
  expect(summary.ends).toEqual({ exit: 40 });
  // Each writes to 64 MiB.
  expect(peak).toSatisfy((megabytes) => megabytes > 64 && megabytes < 600);
});

test('the firmware reaches no file', () => {
  const { stderr } = hartbeat(['sweep', SORT, '--semihosting-folder', scratch()]);
  expect(stderr).toContain("unknown option '--semihosting-folder'");
});

test.each([
  [['--set=seed=1..1e15'], '1..1e15 has more than 65,536 values, which is the limit'],
  [['--set=seed=1..1000', '--set=count=1..1000'], 'the grid has 1,000 × 1,000 points; the limit is 65,536'],
  [['--set=seed=1..5:0'], 'the step of 1..5:0 must be above 0'],
  [['--set=seed=1..x'], '"1..x" is not a range'],
  [['--set=seed'], '--set seed has no values'],
  [['--set=sed=1'], 'sort.elf: error: there is no variable "sed"; did you mean "seed"?'],
  [['--set=main=1'], 'cannot set "main": it is a function'],
  [['--set=numbers=1'], 'name one of its elements or members'],
  [['--set=numbers[1024]=1'], 'has no [1024]'],
  [['--set=seed:u64=1'], 'seed:u64 needs 8 bytes, and "seed" has 4'],
  [['--set=seed=1', '--set-at=nowhere'], 'there is no function or label "nowhere"'],
  [['--core=ideal,fast'], 'there is no core "fast"'],
  [['--input=absent.txt'], 'absent.txt: error: cannot read it: no such file or folder'],
  [['--set=seed=1,2', '--board=picosoc'], 'the program does not fit board "picosoc"'],
  [['--core=ideal,fe310', '--extension', fixture('assembly/colours.core_desc')], 'colours.core_desc:17:49: error'],
  [['--harts=two'], '--harts two: give whole numbers'],
  [['-DN=1,2'], 'the macro N cannot change a program that is already built'],
  [['--param=stages=3'], 'it must start with "core." or "board."'],
  [['--param=core.stages=3'], 'try core.timing.stages'],
  [['--param=core.timing.branches=3'], 'go on with one of predictor, penalty'],
  [['--param=core.__proto__.x=3'], 'core has no setting "__proto__"'],
  [['--region=srt'], 'Nearest: "sort"'],
  [['--shard=0/2'], 'Give I/N with I from 1 to N'],
  [['--workers=0'], 'the option "workers" must be from 1 to 256'],
  [['--plot-y=watts'], 'there is no figure "watts" to plot; there are cycles, instructions, seconds'],
  [['-o', SORT], 'choose another file for the result'],
])('%s is refused before anything runs', (words, message) => {
  const { status, stdout, stderr } = hartbeat(['sweep', SORT, ...words, '-o', scratch('never.json')]);
  expect(stderr).toContain(message);
  expect([status, stdout, existsSync(scratch('never.json')), stderr.includes('    at ')]).toEqual([
    1,
    '',
    false,
    false,
  ]);
});

describe('merging', () => {
  const shard = (name, part, ...more) => {
    hartbeat(['sweep', 'sort.elf', '--set=seed=1..5', `--shard=${part}`, ...more, '-o', name], { cwd: scratch() });
    return name;
  };
  const merge = (...names) => sweep(names, { cwd: scratch() });

  test('names the shards that are missing, doubled, or of something else', () => {
    copyFileSync(SORT, scratch('sort.elf'));
    const [first, third] = [shard('1.json', '1/4'), shard('3.json', '3/4')];
    const part = merge(first, third);
    expect(part.stderr).toContain('error: 2 of 5 points are missing: shard 2/4, shard 4/4\n');
    expect([column(part, 'point'), part.status]).toEqual([[1, 3, 5], 1]);
    scratch('part.json', part.stdout);
    expect(merge('part.json', shard('even.json', '2/2'))).toMatchObject({ status: 0, summary: { ends: { exit: 5 } } });

    copyFileSync(scratch(first), scratch('again.json'));
    const refusal = (...names) => merge(first, ...names).stderr;
    expect(refusal(third, 'again.json')).toBe('again.json: error: shard 1/4 is given twice: it is also in 1.json\n');
    expect(refusal('part.json')).toContain('point 1 is given twice');
    expect(refusal(shard('core.json', '2/4', '--core=fe310'))).toContain(
      'not the same sweep as 1.json: its grid differs',
    );
    expect(refusal(shard('limit.json', '2/4', '--max-cycles=9'))).toContain('its cycle limit differs');
    expect(refusal('--workers=2')).toContain('--workers is for running a program');
    expect(refusal('-o', first)).toContain('choose another file for the result');
    scratch('sort.elf', Buffer.concat([readFileSync(SORT), Buffer.of(0)]));
    expect(refusal(shard('rebuilt.json', '2/4'))).toContain('they did not read the same sort.elf');
  });

  test('takes more shards than there are points', () => {
    const { runSweep, mergeSweeps } = built();
    const parts = [1, 2].map(async (index) => ({
      file: String(index),
      sweep: await runSweep({ programs: [SORT], axes: [] }, { shard: { index, count: 2 } }),
    }));
    return expect(Promise.all(parts).then(mergeSweeps)).resolves.toMatchObject({
      missing: undefined,
      sweep: { points: [{ end: 'exit' }] },
    });
  });
});

test('the library stops when it is told to, and keeps what is done', async () => {
  const stopping = new AbortController();
  const plan = {
    programs: [KNOBS],
    axes: [{ kind: 'variable', name: 'ending', values: ['RETURN', 'SPIN'] }],
    maxCycles: 1e15,
  };
  const result = await built().runSweep(plan, { workers: 2, signal: stopping.signal, onPoint: () => stopping.abort() });
  expect(column(result, 'values')).toEqual([{ ending: 'RETURN' }]);
});
