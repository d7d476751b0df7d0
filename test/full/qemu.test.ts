import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { hartbeat, scratchFolder } from '../support/command';
import { seeds } from '../support/random';
import { randomProgram } from '../support/random-program';
import { boot, ENGINES } from '../support/run';
import { gnu, linkAssembly, QEMU, qemu } from '../support/tools';

const scratch = scratchFolder();

test.each(seeds(Number(process.env.HARTBEAT_SEEDS ?? 30), Number(process.env.HARTBEAT_SEED ?? 1)))(
  'random program %i prints what it prints in QEMU',
  (seed) => {
    const compressed = seed % 4 !== 0;
    const source = randomProgram(seed, {
      compressed,
      atomics: true,
      misaligned: true,
      traps: seed % 3 === 0,
      rounds: 12,
    });
    const program = linkAssembly(source, scratch('random.elf'), compressed ? 'rv32imac' : 'rv32ima');
    const expected = qemu(program);
    expect(expected).toMatch(/^[A-P]{376}$/);
    for (const [, options] of ENGINES) {
      const { machine, output } = boot(Firmware.read(program), options);
      expect([machine.run({ maxCycles: 1e8 }), output()]).toEqual([{ reason: 'exit', exitCode: 0 }, expected]);
    }
  },
);

describe('picolibc with semihosting', () => {
  const build = (text) => {
    const memory = { __flash: 0x80000000, __flash_size: 0x200000, __ram: 0x80200000, __ram_size: 0x200000 };
    const layout = Object.entries(memory).map(([name, value]) => `-Wl,--defsym=${name}=${value}`);
    const flags = [
      '--specs=picolibc.specs',
      '--oslib=semihost',
      '--crt0=semihost',
      '-march=rv32imac',
      '-mabi=ilp32',
      '-O1',
      '-g',
    ];
    gnu('gcc', [...flags, ...layout, scratch('main.c', `#include <stdio.h>\n${text}`), '-o', scratch('main.elf')]);
    return scratch('main.elf');
  };

  test('prints and exits as in QEMU, with its data copied from its load address', () => {
    const program = build(
      'int answer = 42; int main(void) { printf("%d %.3f %s\\n", answer, 1.0 / 3, "done"); return 3; }',
    );
    const peer = spawnSync('qemu-system-riscv32', [...QEMU, '-semihosting', '-kernel', program], {
      encoding: 'utf8',
      timeout: 30_000,
    });
    expect([peer.stdout + peer.stderr, peer.status]).toEqual(['42 0.333 done\n', 3]);
    expect(hartbeat(['run', program, '--engine', 'verify'])).toMatchObject({ stdout: '42 0.333 done\n', status: 3 });
  });

  test('uses the files of a folder as in QEMU', () => {
    const program = build(`#include <unistd.h>
      int main(void) {
        char line[40]; int n;
        FILE *in = fopen("in.txt", "r"), *out = fopen("out.txt", "w");
        while (fscanf(in, "%d", &n) == 1) fprintf(out, "%d\\n", n * n);
        fclose(out);
        fseek(in, -4, SEEK_END);
        printf("%s %d %d\\n", fgets(line, 4, in), !fopen("missing", "r"), unlink("in.txt"));
        return 0;
      }`);
    const outcome = (name, run) => {
      mkdirSync(scratch(name));
      scratch(`${name}/in.txt`, '3 -12 100\n');
      const { stdout, stderr } = run({ cwd: scratch(name), encoding: 'utf8', timeout: 30_000 });
      return [
        (stdout + stderr).split('\n')[0],
        readdirSync(scratch(name)),
        readFileSync(scratch(`${name}/out.txt`), 'utf8'),
      ];
    };
    const theirs = outcome('qemu', (options) =>
      spawnSync('qemu-system-riscv32', [...QEMU, '-semihosting', '-kernel', program], options),
    );
    expect(theirs).toEqual(['100 1 0', ['out.txt'], '9\n144\n10000\n']);
    expect(outcome('ours', (options) => hartbeat(['run', program, '--semihosting-folder', '.'], options))).toEqual(
      theirs,
    );
  });

  test('reads standard input, and cannot open a file', () => {
    const program = build(
      'int main(void) { int n; scanf("%d", &n); printf("%d %d\\n", 2 * n, !fopen("main.c", "r")); }',
    );
    expect(hartbeat(['run', program], { input: '21\n', cwd: scratch() })).toMatchObject({
      stdout: '42 1\n',
      status: 0,
    });
  });
});
