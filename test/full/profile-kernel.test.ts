import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { hex } from '../../simulator/support/format';
import { hartbeat, scratchFolder } from '../support/command';
import { profiled, stacksOf, sum, sumsOf } from '../support/profile';
import { ENGINES, fixture } from '../support/run';
import { gnu } from '../support/tools';

const scratch = scratchFolder();
const [SCRIPT, ...SOURCES] = ['kernel.ld', 'kernel-start.s', 'kernel.c'].map((name) => fixture(`profile/${name}`));
const FLAGS = ['-march=rv64gc', '-mabi=lp64d', '-mcmodel=medany', '-O1', '-g', '-nostdlib', '-mno-relax'];

describe.each([1, 4])('an RV64 kernel at a high virtual address, on %i harts', (harts) => {
  const program = scratch(`kernel${harts}.elf`);
  const machine = [program, '--harts', String(harts)];
  const ids = Array.from({ length: harts }, (_, hart) => hart);
  const addressOf = (name) => `0x${new RegExp(`^(\\w+) . ${name}$`, 'm').exec(gnu('nm', [program]))[1]}`;
  const physicalOf = (name) => `0x${addressOf(name).slice(-8)}`;
  beforeAll(() => {
    gnu('gcc', [...FLAGS, `-DHARTS=${harts}`, `-Wl,-T,${SCRIPT},-e0x80000000`, ...SOURCES, '-o', program]);
  });

  test('has the calls and regions of its source, in both engines alike', () => {
    const regions = [
      'filter',
      `named=${addressOf('stride')}`,
      `span=${addressOf('filter')}..stride`,
      'offset=filter+2..stride',
    ];
    const [interpreted, { profile, region, fn }] = ENGINES.map(([, engine]) =>
      profiled(program, { core: 'application', harts, regions, ...engine }),
    );
    expect(profile).toEqual(interpreted.profile);
    const [actual, expected] = sumsOf(profile);
    expect([profile.isComplete, actual]).toEqual([true, expected]);
    const filters = ids.reduce((all, hart) => all + hart + 1, 0);
    const strides = ids.reduce((all, hart) => all + (hart + 1) * (20 + hart), 0);
    expect(profile.regions.map(({ count }) => count)).toEqual([filters, strides, filters, filters]);
    expect([fn('stride').calls, hex(fn('stride').address)]).toEqual([strides, addressOf('stride')]);
    expect(region('filter').total).toBe(fn('filter').total);
    const last = harts > 1 ? `hart ${harts - 1} ` : '';
    expect(Object.keys(stacksOf(profile))).toContain(`${last}enter kernel filter depth`);
    // Its 64 pages are twice as many as the first level holds.
    expect(fn('stride').tlbMisses).toBe(64 * strides);
    const missing = profile.functions.filter(({ tlbMisses }) => tlbMisses);
    expect(sum(missing, 'tlbMisses')).toBe(profile.tlb.fetch + profile.tlb.data);
  });

  test('has its stacks and accesses at virtual addresses, and its free memory at physical ones', () => {
    const { stacks, bands, memories } = profiled(program, { harts, memory: true }).profile.memory;
    expect(stacks.map(({ address, size, within, function: name }) => [hex(address + size), within.name, name])).toEqual(
      ids.map((hart) => [hex(BigInt(addressOf('stacks')) + 4096n * BigInt(hart + 1)), 'stacks', 'depth']),
    );
    const band = bands.find(({ labels }) => labels[0] === 'pages');
    expect([band.name, hex(band.address).slice(0, 12)]).toEqual(['RAM', '0xffffffc080']);
    expect(memories[0].untouched.flatMap(({ symbols }) => symbols)).toEqual(['unused']);
  });

  test('has exact values in its trace', () => {
    const traced = (...words) =>
      hartbeat(['trace', ...machine, ...words])
        .stdout.split('\n')
        .filter((line) => /^\d/.test(line))
        .map((line) => line.split('\t'));
    const accesses = traced('--address', addressOf('wide'), '--address', 'mean');
    expect(accesses.map((fields) => [...fields.slice(4, 8), fields[10], fields[12]])).toEqual([
      ['store', addressOf('wide'), '0x8123456789abcdef', 'wide', '5', physicalOf('wide')],
      ['load', addressOf('wide'), '0x8123456789abcdef', 'wide', '5', physicalOf('wide')],
      ['store', addressOf('mean'), '0x3ffc000000000000', 'mean', '5', physicalOf('mean')],
    ]);
    const last = ['--from-cycle', accesses[0][0]];
    const values = [/^\w+=0x8123456789abcdef$/, /^f\w+=0x3ffc000000000000$/].map((each) => expect.stringMatching(each));
    expect(traced(...last).map((fields) => fields[6])).toEqual(expect.arrayContaining(values));
    const { traceEvents } = JSON.parse(hartbeat(['trace', ...machine, ...last, '--format', 'perfetto']).stdout);
    expect(traceEvents.map(({ args }) => args?.value)).toEqual(expect.arrayContaining(values));
  });

  test('has exact registers in the report of a run', () => {
    hartbeat(['run', ...machine, '--report', scratch('report.json')]);
    const { registers, floatRegisters } = JSON.parse(readFileSync(scratch('report.json'), 'utf8'));
    expect(Object.values(registers)).toContain('0x8123456789abcdef');
    expect(Object.values(floatRegisters)).toContain('0x3ffc000000000000');
  });
});

test('on RV64, a stack pointer that li builds is one move, and a task goes by an 8-byte pointer', () => {
  const source = `
    li sp, 0x80123458
    addi sp, sp, -32
    la t0, worker
    sd t0, pxCurrentTCB, t1
    li sp, 0x80223458
    addi sp, sp, -48
    ebreak
    .data
    pxCurrentTCB: .dword 0
    worker: .dword 0
    .size worker, 8
  `;
  const program = scratch('stacks.elf');
  gnu('gcc', [...FLAGS, '-Wl,-Ttext=0x80000000,-e0x80000000', scratch('stacks.s', source), '-o', program]);
  expect(profiled(program, { memory: true }).profile.memory.stacks).toMatchObject([
    { task: 'main', address: 0x80123458 - 32, size: 32 },
    { task: 'worker', address: 0x80223458 - 48, size: 48 },
  ]);
});
