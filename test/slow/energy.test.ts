import { describe, expect, test } from 'vitest';
import { compareProfiles, formatComparison, formatTable, profileOf, readSavedProfile } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { findBoard } from '../../simulator/chips/boards';
import { findCore } from '../../simulator/cores/core-file';
import { Debugger, runToCycle } from '../../simulator/debug';
import { INSTRUCTION_CLASSES } from '../../simulator/isa/instruction';
import { joules } from '../../simulator/support/format';
import { assembled } from '../support/assembly';
import { hartbeat, scratchFolder } from '../support/command';
import { profiled, sum } from '../support/profile';
import { seeded, seeds } from '../support/random';
import { randomProgram } from '../support/random-program';
import { bootAssembly, ENGINES, finish, fixture, ROOT } from '../support/run';

const scratch = scratchFolder();
const PRIMES = `${ROOT}examples/primes/primes.elf`;
let files = 0;
const fileOf = (kind, members) => scratch(`file${files++}.${kind}.json`, JSON.stringify(members, undefined, 1));
const coreWith = (base, prices, more = {}) =>
  fileOf('core', { name: 'priced', extends: base, ...more, energy: { source: 'a guess', ...prices } });
const boardWith = (prices, more = {}) =>
  fileOf('board', { name: 'priced', extends: 'virt', ...more, energy: { source: 'a data sheet', ...prices } });
const profileOfSource = (source, options) =>
  profiled(firmwareOf(assembled(`.option norvc; .globl _start\n_start: ${source}\n`, options)), options);

const priceOf = ({ counts }, { prices }) =>
  Object.entries(counts).reduce((all, [name, count]) => all + count * prices[name], 0);
const added = (uses) => {
  const all = {};
  for (const [name, count] of uses.flatMap(({ energy }) => Object.entries(energy.counts)))
    all[name] = (all[name] ?? 0) + count;
  return all;
};

/** Each of 100 rounds of `work` has two loads, a store, a mul, a mulh, an addi and a branch. */
const LOOP = `li s0, 0x80100000; li s1, 0x10000000; jal work; lbu t0, 5(s1); sb zero, 7(s1); sb zero, 7(s1); ebreak
  .balign 64; .type work, @function
  work: addi t2, zero, 100
  1: lw t0, 0(s0); lb t1, 64(s0); sw t0, 4(s0); mul t0, t0, t1; mulh t0, t0, t1; addi t2, t2, -1; bnez t2, 1b
  ret; .size work, . - work`;

describe.each(ENGINES)('in %s', (_, engine) => {
  test('instructions go by name, class or other, and accesses by memory and device', () => {
    const core = coreWith('five-stage', { instructions: { mul: 7, multiply: 100, load: 3, lb: 2, other: 0.5 } });
    const board = boardWith({
      memories: { RAM: { read: 10, write: 20, fetch: 1 } },
      devices: { UART0: { read: 4, write: 6 } },
    });
    const { profile, fn, region } = profileOfSource(LOOP, { ...engine, core, board, regions: ['work'] });
    const counts = {
      'instruction: mul': 100,
      'instruction: load': 100,
      'instruction: lb': 100,
      'instruction: other': 402,
      'memory RAM: read': 200,
      'memory RAM: write': 100,
      'memory RAM: fetch': 702,
    };
    const energy = { counts, picojoules: 700 + 300 + 200 + 201 + 2000 + 2000 + 702 };
    expect([fn('work').energy, region('work').energy]).toEqual([energy, energy]);
    expect(profile.energy).toMatchObject({
      isEstimate: true,
      sources: ['core priced: a guess', 'board priced: a data sheet'],
      counts: { 'device UART0: read': 1, 'device UART0: write': 2 },
    });
  });

  test.each([false, true])('caches stand between the core and memory, with writeThrough %s', (writeThrough) => {
    const shape = { size: 1024, ways: 2, lineSize: 16 };
    const core = coreWith(
      'five-stage',
      { instructionCache: { read: 1, miss: 1 }, dataCache: { read: 1, write: 1, miss: 1, writeThrough } },
      { timing: { instructionCache: shape, dataCache: shape } },
    );
    const board = boardWith({ memories: { RAM: { read: 1, write: 1 } } });
    expect(profileOfSource(LOOP, { ...engine, core, board }).fn('work').energy.counts).toEqual({
      'instruction cache: read': 702,
      'instruction cache: miss': 3,
      'data cache: read': 200,
      'data cache: write': 100,
      'data cache: miss': 2,
      'memory RAM: read': 4 * (3 + 2),
      ...(writeThrough && { 'memory RAM: write': 100 }),
    });
  });

  test('cycles are awake or asleep, and standby has them all', () => {
    const options = {
      ...engine,
      core: coreWith('fe310', { awake: 2, asleep: 0.25 }),
      board: boardWith({ standby: 1 }),
    };
    const { cycles, stalls, energy } = profiled(`${ROOT}examples/timer/timer.elf`, options).profile;
    expect(stalls.sleep).toBeGreaterThan(1000);
    expect(energy.counts).toEqual({
      'core: awake': cycles - stalls.sleep,
      'core: asleep': stalls.sleep,
      'board: standby': cycles,
    });
  });

  test('a region has what it calls and its exceptions, and not the interrupts between', () => {
    const core = coreWith('five-stage', { instructions: { other: 1, csr: 1 }, awake: 1 });
    const { region, profile } = profiled(fixture('profile/interrupted.s'), {
      ...engine,
      core,
      regions: ['work', 'asks'],
    });
    expect(region('work').interrupted.total).toBeGreaterThan(100);
    expect(region('work').energy.counts).toEqual({
      'instruction: other': 200 * 102,
      'core: awake': region('work').total,
    });
    expect(region('asks').energy.counts).toMatchObject({ 'instruction: other': 4, 'instruction: csr': 3 });
    expect(profile.energy.counts['instruction: csr']).toBeGreaterThan(50);
  });

  test('several harts add up, and the board stands by only once', () => {
    const core = coreWith('five-stage', { instructions: { other: 1 }, awake: 1, asleep: 1 });
    const options = { ...engine, core, board: boardWith({ standby: 1 }), harts: 4, turn: 500, regions: ['work'] };
    const { profile, region } = profiled(fixture('profile/harts.s'), options);
    expect(added(profile.harts)).toEqual(profile.energy.counts);
    expect(profile.energy.counts).toMatchObject({
      'instruction: other': profile.instructions,
      'board: standby': profile.harts[0].cycles,
    });
    const ofHarts = profile.harts.map(({ regions }) => regions[0]);
    expect(added(ofHarts)).toEqual(region('work').energy.counts);
    expect(ofHarts.map(({ energy }) => energy.counts['instruction: other'])).toEqual(
      [1, 2, 3, 4].map((n) => n * (6 + 200 * n)),
    );
    expect(formatTable(profile, () => undefined)).toMatch(/Share +Hart\n(.*% +\d\n){4}/);
  });

  test('misses of a TLB are counted', () => {
    const { energy, tlb } = profiled(fixture('profile/paged.s'), {
      ...engine,
      core: coreWith('application', { tlbMiss: 5 }),
      march: 'rv32imac',
    }).profile;
    expect(energy.counts).toEqual({ 'core: TLB miss': tlb.fetch + tlb.data });
  });
});

describe('random programs', () => {
  const CORES = ['ideal', 'picorv32', 'hazard3', 'fe310', fixture('machines/cramped.core.json')];
  function machineFor(seed) {
    const { below } = seeded(seed);
    const prices = (...names) => Object.fromEntries(names.map((name) => [name, (1 + below(4000)) / 8]));
    const base = CORES[seed % CORES.length];
    const { instructionCache, dataCache } = findCore(base).timing;
    const core = coreWith(base, {
      instructions: prices(...INSTRUCTION_CLASSES, 'xori', 'lbu'),
      ...prices('awake', 'asleep'),
      instructionCache: instructionCache && prices('read', 'miss'),
      dataCache: dataCache && { ...prices('read', 'write', 'miss'), writeThrough: seed % 2 === 0 },
    });
    const board = boardWith({
      memories: { RAM: prices('read', 'write', 'fetch', 'standby') },
      devices: { CLINT: prices('read', 'write'), UART0: prices('write') },
    });
    const features = {
      compressed: true,
      timer: true,
      traps: true,
      selfModifying: seed % 2 === 0,
      atomics: base !== 'picorv32',
    };
    return { base, core, board, source: randomProgram(seed, features) };
  }

  test.each(seeds(10))('seed %i: both engines count alike, and energy is the sum of count times price', (seed) => {
    const { base, source, ...machine } = machineFor(seed);
    const firmware = firmwareOf(assembled(`.option norvc; .globl _start\n${source}`, { core: base }));
    const regions = ['f1', 'stir', 'recursive', 'period=round..round', 'across=tick..f2', 'inside=stir+8..stir+40'];
    const [expected, translated] = [{ engine: 'interpreter' }, { translateAfter: [1, 3, 20][seed % 3] }].map((engine) =>
      profiled(firmware, { ...machine, ...engine, regions }),
    );
    const { profile, fn, region } = translated;
    expect([translated.stop.reason, profile]).toEqual(['exit', expected.profile]);
    expect(translated.machine.system.engine.translator.statistics.instructions).toBeGreaterThan(1000);
    for (const { energy } of [profile, ...profile.functions, ...profile.regions])
      expect(energy.picojoules).toBe(priceOf(energy, profile.energy));
    expect(added(profile.functions)).toEqual(profile.energy.counts);
    const ofInstructions = ({ energy }) =>
      Object.entries(energy.counts).filter(([name]) => name.startsWith('instruction:'));
    expect(sum(ofInstructions(profile), 1)).toBe(profile.instructions);
    // These two are counted in different ways.
    expect(ofInstructions(region('stir'))).toEqual(ofInstructions(fn('stir')));
    expect(profiled(firmware, { core: base }).profile.cycles).toBe(profile.cycles);
  });

  test.each(seeds(3, 3))('seed %i: the counts go backwards with the run', (seed) => {
    const { core, board, source } = machineFor(seed);
    const { machine } = bootAssembly(source, { core, board, profile: true, reversible: true, translateAfter: 3 });
    const session = new Debugger(machine);
    const visited = seeds(4).map((step) => {
      finish(runToCycle(session, 4000 * step));
      session.history.snapshots.take();
      finish(runToCycle(session, machine.cycles + 1500));
      return [machine.cycles, profileOf(machine).energy];
    });
    for (const [cycle, energy] of [visited[1], visited[0], visited[3]]) {
      finish(runToCycle(session, cycle));
      expect(profileOf(machine).energy).toEqual(energy);
    }
  });
});

describe('files', () => {
  test('prices are merged, and an inherited source is named while one of its prices holds', () => {
    const base = coreWith('ideal', { awake: 1, instructions: { alu: 2, load: 3 } });
    const extending = (energy) => findCore(fileOf('core', { extends: base, energy })).energy;
    expect(extending({ source: 'mine', awake: null, instructions: { alu: 5 } })).toEqual({
      source: 'mine; otherwise a guess',
      instructions: { alu: 5, load: 3 },
    });
    expect(extending({ source: 'mine', awake: 4, instructions: null })).toEqual({ source: 'mine', awake: 4 });
    expect([extending(undefined).source, extending(null)]).toEqual(['a guess', undefined]);
    const board = boardWith({ memories: { RAM: { read: 1, write: 2 } }, devices: { UART0: { read: 1 } } });
    const child = fileOf('board', {
      extends: board,
      without: ['UART0'],
      energy: { source: 'b', memories: { RAM: { write: 9 } } },
    });
    expect(findBoard(child).energy.memories).toEqual({ RAM: { read: 1, write: 9 } });
  });

  const many = Object.fromEntries(seeds(513).map((number) => [`custom.op${number}`, 1]));
  test.each([
    ['core', { awake: 1, source: undefined }, /:3:12: "source" is missing here/],
    ['core', { source: ' ' }, /:4:13: "source" must be a line of 1 to 300 characters/],
    ['core', { source: 'a\u001b[2J' }, /:4:13: "source" must be a line/],
    ['core', { awake: -1 }, /:5:12: "awake" must be from 0 to 1,000,000,000/],
    ['core', { awake: '1 pJ' }, /:5:12: "awake" must be a number or null/],
    ['core', { instructions: { multipy: 1 } }, /:6:15: there is no class "multipy"; did you mean "multiply"/],
    ['core', { dataCache: { read: 1 } }, /:5:16: this core has no "dataCache"/],
    ['core', { instructions: many }, /:3:12: there are 513 prices; the limit is 512/],
    ['board', { memories: { ROM: { read: 1 } } }, /:6:11: there is no memory "ROM"; there are RAM/],
    ['board', { memories: { RAM: { load: 1 } } }, /:7:5: there is no setting "load" here/],
    ['board', { devices: { SPI: {} } }, /:6:11: there is no device "SPI"/],
    [
      'board',
      { devices: { UART0: { compute: 1 } } },
      /:7:16: UART0 has no event "compute"; it has read, write, standby/,
    ],
  ])('a mistake in a %s file is refused at its place: %#', (kind, prices, message) => {
    const file = fileOf(kind, { extends: kind === 'core' ? 'fe310' : 'virt', energy: { source: 's', ...prices } });
    expect(() => (kind === 'core' ? findCore : findBoard)(file)).toThrow(message);
  });

  test('a price for an instruction that the machine lacks gets a warning', () => {
    const { warnings } = profiled(PRIMES, { core: coreWith('picorv32', { instructions: { addi: 1, 'fadd.s': 2 } }) });
    expect(warnings).toEqual(['core "priced" prices "fadd.s", which is no class or instruction of this machine']);
  });
});

describe('reports', () => {
  const core = () => coreWith('picorv32', { source: 'a \u009b guess', instructions: { other: 2 } });

  test.each([
    [0, '0 pJ'],
    [0.5, '0.500 pJ'],
    [999.7, '1.00 nJ'],
    [31_740, '31.7 nJ'],
    [1.4e11, '140 mJ'],
    [2e15, '2,000 J'],
  ])('%d pJ is written as %s', (picojoules, text) => expect(joules(picojoules)).toBe(text));

  test('with no prices, nothing is counted or said', () => {
    const { machine, profile } = profiled(PRIMES, { regions: ['is_prime'] });
    const texts = [
      JSON.stringify([profile, compareProfiles([profile, profile])]),
      formatTable(profile, () => undefined),
    ];
    expect([machine.system.running.ledger, texts.join()]).toEqual([
      undefined,
      expect.not.stringMatching(/energy|joule|devices/i),
    ]);
  });

  test('the table calls it an estimate, and has the source as plain text', () => {
    const { stdout } = hartbeat(['profile', PRIMES, '--core', core(), '--region', 'is_prime']);
    expect(stdout).toContain('Energy, an estimate: 255 nJ\nPrices of core priced: a \\x9b guess\n');
    expect(stdout).toMatch(/255 nJ +100.0% +127,552 +2 +instruction: other/);
    expect(stdout).toMatch(/Function.*\n +148 nJ +57.9% +is_prime/);
    expect(stdout).toMatch(/Region\n +148 nJ +57.9% +74.0 pJ +is_prime/);
  });

  test('a saved profile is compared in energy, also with a run that has none', () => {
    const saved = scratch('saved.json');
    hartbeat(['profile', PRIMES, '--core', core(), '--region', 'is_prime', '--format', 'json', '-o', saved]);
    const dearer = coreWith('picorv32', { instructions: { other: 3 } }, { name: 'dearer' });
    const { stdout, status } = hartbeat(['compare', saved, PRIMES, '--core', dearer, '--core', 'picorv32']);
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/Energy \(estimate\)\n +255 nJ +383 nJ +\+50.0% +- +whole run/),
    ]);
    expect(stdout).toMatch(
      /74.0 pJ +111 pJ +\+50.0% +- +region is_prime: each pass\n +148 nJ +222 nJ .*function is_prime/,
    );
    expect(stdout).toContain('Prices of core priced: a \\x9b guess\nPrices of core dearer: a guess\n');
    const { runs, functions } = JSON.parse(formatComparison('json', compareProfiles([readSavedProfile(saved)])));
    expect([runs[0].energy.isEstimate, functions[0].picojoules]).toEqual([true, [2 * 73_888]]);
  });

  test.each([
    [{ picojoules: 1 }, /"sources" is missing/],
    [{ picojoules: -1, sources: [] }, /"picojoules" must be a number that is not negative/],
    [{ picojoules: 1, sources: [4] }, /each of "sources" must be a string/],
  ])('a saved profile with the energy %j is refused', (energy, message) => {
    const file = scratch('bad.json', JSON.stringify({ version: 1, cycles: 1, instructions: 1, functions: [], energy }));
    expect(() => readSavedProfile(file)).toThrow(message);
  });

  test('a what-if has no energy, and its baseline does', () => {
    const { stdout, status } = hartbeat(['compare', PRIMES, '--core', core(), '--what-if', 'remu=1']);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/255 nJ +- +whole run/)]);
  });
});
