import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compareProfiles, formatComparison, readSavedProfile } from '../../simulator';
import { describeExtent } from '../../simulator/profile/words';
import { hartbeat, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { profiled } from '../support/profile';
import { ROOT } from '../support/run';

const scratch = scratchFolder();

const ENDLESS = `
  .type main, @function
main: li s0, 0
again: jal work
  addi s0, s0, 1
  j again
  .size main, . - main
  .type work, @function
work: li t0, 100
1: addi t0, t0, -1
  bnez t0, 1b
  ret
  .size work, . - work
`;
/** On picorv32, with the wait states of virt's RAM. */
const NOP_CYCLES = 4;
const endless = scratch('endless.s', ENDLESS);
const json = (words) => JSON.parse(hartbeat([...words, '--format', 'json']).stdout);
const profileOf = async (program, settings) =>
  (await launch(program, settings)).go('configurationDone', {}, 'hartbeat.profile');

describe('runs that were cut off', () => {
  const upTo = (maxCycles, core = 'ideal') => profiled(endless, { maxCycles, core, regions: ['work'] }).profile;

  test('are compared by each call and pass, whenever they ended', () => {
    const comparison = compareProfiles([upTo(1_000_000), upTo(270_000)]);
    const named = (name) => comparison.functions.find((each) => each.name === name);
    expect(comparison).toMatchObject({ isSameWork: false, regions: [{ mean: [202, 202] }] });
    expect(named('main').perCall).toEqual([null, null]);
    for (const mean of named('work').perCall) expect(Math.abs(mean - 202)).toBeLessThan(0.2);
    const text = formatComparison('table', comparison);
    expect(text).toMatch(/≈202\.0 +≈20\d\.\d +[−+]<?0\.1% +work/);
    expect(text).not.toMatch(/−7\d\.\d%/);
  });

  test('differ from core to core, and by exactly what a call takes with --passes', () => {
    const cores = ['--core', 'ideal', '--core', 'picorv32'];
    const { functions, runs } = json(['compare', endless, ...cores, '--passes', 'work=50']);
    const work = functions.find(({ name }) => name === 'work');
    expect([work.perCall, work.calls, work.isEstimate]).toEqual([
      [202, upTo(1e5, 'picorv32').regions[0].max],
      [50, 50],
      undefined,
    ]);
    expect(runs.map(({ ending }) => ending.text)).toEqual(['ran for 50 passes of work', 'ran for 50 passes of work']);
  });

  test('are compared by the latency of their interrupts', () => {
    const timer = `${ROOT}examples/timer/timer.elf`;
    const cores = ['picorv32', 'hazard3'];
    const alone = cores.map(
      (core) => json(['profile', timer, '--core', core, '--for', '3.5ms']).interrupts[0].latency.max,
    );
    const { interrupts } = json(['compare', timer, ...cores.flatMap((core) => ['--core', core]), '--for', '3.5ms']);
    expect(interrupts).toMatchObject([{ count: [3, 3], maxLatency: alone }]);
    expect(alone[0]).not.toBe(alone[1]);
  });

  test('go over the time of their baseline, which keeps its stalls and its regions of lines', () => {
    const [program, saved] = [scratch('edited.s', ENDLESS), scratch('baseline.json')];
    const region = ['--core', 'picorv32', '--region', 'loop=edited.s:10-11'];
    expect(
      hartbeat(['profile', program, ...region, '--after', '1ms', '--for', '2ms', '--format', 'json', '-o', saved])
        .status,
    ).toBe(0);
    expect(readSavedProfile(saved).stalls).toEqual(JSON.parse(readFileSync(saved, 'utf8')).stalls);
    scratch('edited.s', `# One\n# Two\n${ENDLESS.replace('-1\n', '-1\n  nop\n')}`);
    for (const flags of [region.slice(0, 2), region]) {
      const { runs, regions } = json(['compare', saved, program, ...flags]);
      expect(runs[1].seconds).toBeCloseTo(2e-3, 6);
      expect(regions).toHaveLength(1);
      expect(regions[0].mean[1] - regions[0].mean[0]).toBe(100 * NOP_CYCLES);
    }
  });
});

describe('the end of a run', () => {
  const extentOf = (source, maxCycles) => describeExtent(profiled(scratch('ends.s', source), { maxCycles }).profile);
  test.each([
    ['main: li a0, 0; ret', undefined],
    ['main: li a0, 3; ret', /^The program exited with status 3\.$/],
    ['main: lw a0, 0(zero)', /^The program crashed: .*unhandled trap: load .*ends\.s:1/],
    ['main: la t0, halt; csrw mtvec, t0; lw a0, 0(zero)\n.balign 4\nhalt: j halt', /^The program crashed: .*load/],
    ['main: addi a0, a0, 1; j main', /^The program reached the cycle limit .* so far\.$/],
  ])('of %j is told', (source, words) => {
    expect(extentOf(source, 100_000)).toEqual(words && expect.stringMatching(words));
  });

  test('by a crash is marked in a comparison, whose totals are then not compared', () => {
    const [good, bad] = ['main: li a0, 0; ret', 'main: lw a0, 0(zero)'].map(
      (text) => profiled(scratch('ends.s', text)).profile,
    );
    const text = formatComparison('table', compareProfiles([good, bad]));
    expect(text).toMatch(/ends\.s \(crashed\)\nRun "after": .*unhandled trap/);
    expect(text).not.toContain('%');
  });
});

describe('a replay', () => {
  const core = (multiply) =>
    scratch(
      'own.core.json',
      JSON.stringify({ extends: 'five-stage', timing: { instructions: { mul: { latency: multiply } } } }),
    );

  test('is refused on another build or core, but not after a new comment', async () => {
    const settings = { core: core(3), profile: { for: '1ms' } };
    const { identity, stamps } = await profileOf(scratch('replayed.s', ENDLESS), settings);
    expect([stamps.sources, stamps.others].map(Object.keys)).toEqual([[scratch('replayed.s')], [settings.core]]);
    const replay = (text) =>
      launch(scratch('replayed.s', text), { core: settings.core, stopAtCycle: 500, sameRunAs: identity });
    await (await replay(`# A comment\n${ENDLESS}`)).go('configurationDone');
    await expect(replay(ENDLESS.replace('100', '101'))).rejects.toThrow('the program has changed since that run');
    core(4);
    await expect(replay(ENDLESS)).rejects.toThrow('the core, the board or a description of instructions has changed');
  });

  test('profiles what lies between two stops, unless a value was changed on the way', async () => {
    const adapter = await launch(endless, { core: 'picorv32' });
    await adapter.breakAt(endless, [{ line: 5, condition: '$s0 == 20 || $s0 == 50' }]);
    await adapter.go('configurationDone');
    await adapter.go('continue');
    const { sinceLastStop } = adapter.bodies('hartbeat.cycles').at(-1);
    const { profile } = await adapter.ask('hartbeat.profileLastStretch');
    expect([adapter.bodies('terminated'), await adapter.value('$s0')]).toEqual([[], '0x00000032']);
    expect(profile).toMatchObject({ cycles: sinceLastStop, ending: { kind: 'span' } });
    expect(profile.functions[0]).toMatchObject({ name: 'work', calls: 30 });
    expect(profile.functions[0].cutCalls).toBeUndefined();

    await adapter.ask('setExpression', { expression: '$s0', value: '0' });
    await expect(adapter.ask('hartbeat.profileLastStretch')).rejects.toThrow('a value has been changed');
  });

  test('says what is wrong with a span', async () => {
    await expect(launch(endless, { profile: { for: 250 } })).rejects.toThrow('must be a time with its unit');
    await expect(launch(endless, { profile: { for: '250' } })).rejects.toThrow(
      '"for" in the launch configuration: "250" is not a time',
    );
    const adapter = await launch(endless, { profile: { maxCycle: 5 } });
    expect(adapter.printed('console')).toContain(
      '"maxCycle" in the launch configuration is unknown, and has no effect; did you mean "maxCycles"?',
    );
  });
});
