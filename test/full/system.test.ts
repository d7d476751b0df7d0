import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Firmware } from '../../simulator';
import { HARTBEAT, hartbeat, scratchFolder } from '../support/command';
import { randomPagedProgram } from '../support/paged';
import { seeds } from '../support/random';
import { firstDifference, randomArithmetic } from '../support/random-arithmetic';
import { boot, ENGINES } from '../support/run';
import { EXITED, marchOf, runFor } from '../support/system';
import { linkAssembly, qemu, tool } from '../support/tools';

const scratch = scratchFolder();
const FIRST_SEED = Number(process.env.HARTBEAT_SEED ?? 1);
const SEEDS = Number(process.env.HARTBEAT_SEEDS ?? 4);

/** What QEMU prints, and then each engine. */
function outputsOf(source, xlen) {
  const program = linkAssembly(source, scratch('random.elf'), marchOf(xlen));
  const ours = ENGINES.map(([, options]) => {
    const { machine, output } = boot(Firmware.read(program), options);
    expect(machine.run({ maxCycles: 1e8 })).toEqual(EXITED);
    return output();
  });
  return [qemu(program, xlen, ['-cpu', `rv${xlen},zbkb=true`]), ...ours];
}

describe.each([
  [32, 'float'],
  [64, 'float'],
  [64, 'integer'],
])('random instructions of RV%i, %s', (xlen, kind) => {
  test.each(seeds(SEEDS, FIRST_SEED + 1000 * xlen))('seed %i gives the results and flags of QEMU', (seed) => {
    const { source, instructions } = randomArithmetic(seed, xlen, kind);
    const [theirs, ...ours] = outputsOf(source, xlen);
    expect(ours.map((output) => firstDifference(instructions, output, theirs))).toEqual([undefined, undefined]);
  });
});

describe.each([32, 64])('random paged programs of RV%i', (xlen) => {
  test.each(seeds(SEEDS, FIRST_SEED + 1000 * xlen))('seed %i sees what it does in QEMU', (seed) => {
    const [theirs, ...ours] = outputsOf(randomPagedProgram(seed, xlen, { isFenced: true }), xlen);
    expect(theirs).toMatch(/^[A-P]{8}$/);
    expect(ours).toEqual([theirs, theirs]);
  });
});

test('dtc reads the device tree without a warning', () => {
  const { machine } = runFor(64, '.globl _start; _start: ebreak', { harts: 2 });
  const tree = scratch('virt.dtb', machine.readMemory(machine.registers.a1, 4096));
  const text = tool('sh', ['-c', 'dtc -I dtb -O dts "$0" 2>&1', tree]);
  expect(text).not.toMatch(/warning/i);
  for (const part of ['cpu@1 {', 'mmu-type = "riscv,sv39"', 'reg = <0x00 0x80000000 0x00 0x8000000>'])
    expect(text).toContain(part);
});

describe("Debian's OpenSBI", () => {
  const OPENSBI = '/usr/lib/riscv64-linux-gnu/opensbi/generic';
  const U_BOOT = '/usr/lib/u-boot/qemu-riscv64_smode';

  test('boots on four harts and starts U-Boot, which answers what is typed at its prompt', async () => {
    const child = spawn(process.execPath, [
      HARTBEAT,
      'run',
      `${OPENSBI}/fw_jump.elf`,
      `${U_BOOT}/uboot.elf`,
      '--harts',
      '4',
    ]);
    onTestFinished(() => void child.kill());
    let printed = '';
    child.stdout.on('data', (text) => {
      printed += text;
    });
    const answer = async (shown, typed) => {
      await expect.poll(() => printed, { timeout: 100_000 }).toMatch(shown);
      child.stdin.write(typed);
    };
    await answer(/=> $|autoboot/, '\n');
    await answer(/=> $/, 'setexpr product 6 * 7; echo it is $product\n');
    await answer(/it is 2a\s+=> $/, 'cpu list\n');
    await answer(/3: cpu@3 +rv64imafdc.*\s+=> $/, 'poweroff\n');
    expect((await once(child, 'exit'))[0]).toBe(0);
    expect(printed).toMatch(/Platform HART Count +: 4/);
  });

  test('finds a raw U-Boot through fw_dynamic', () => {
    const words = [
      'run',
      `${OPENSBI}/fw_dynamic.bin`,
      `${U_BOOT}/u-boot.bin`,
      '--march',
      'rv64gc',
      '--max-cycles',
      '1e9',
    ];
    const { stdout, status } = hartbeat(words, { input: '\n\nsbi\npoweroff\n', timeout: 150_000 });
    expect([stdout, status]).toEqual([expect.stringMatching(/Next Address +: 0x0+80200000.*=> sbi\s+SBI 1/s), 0]);
  });
});
