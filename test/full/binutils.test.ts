import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { standardInstructionSet } from '../../simulator/isa/instruction-set';
import { assemble } from '../support/assemble';
import { scratchFolder } from '../support/command';
import { seeded } from '../support/random';
import { randomProgram } from '../support/random-program';
import { fixture } from '../support/run';
import { compile, gnu, linkAssembly } from '../support/tools';

const scratch = scratchFolder();

test('the assembler of the tests gives the bytes of GNU as', () => {
  const source = randomProgram(1, { atomics: true, counters: true, timer: true, traps: true, selfModifying: true });
  gnu('objcopy', ['-O', 'binary', linkAssembly(source, scratch('a.elf'), 'rv32ima'), scratch('a.bin')]);
  expect(Buffer.from(assemble(source).bytes).equals(readFileSync(scratch('a.bin')))).toBe(true);
});

test('objdump gives each instruction, with random operands, the name that the decoder gives it', () => {
  const { instructions, decoder } = standardInstructionSet('rv32imac_zicsr_zifencei_sm');
  const { word } = seeded(1);
  // objdump knows the fences only with their reserved fields clear, and calls a shift by zero c.slli64.
  const samples = instructions
    .filter(({ mnemonic }) => !mnemonic.startsWith('fence'))
    .flatMap(({ encoding }) =>
      Array.from({ length: 30 }, () => (((word() & ~encoding.mask) | encoding.value) >>> 0) % 256 ** encoding.size),
    )
    .filter((sample) => decoder.decode(sample));
  const program = linkAssembly(samples.map((sample) => `.insn ${sample}`).join('\n'), scratch('all.elf'), 'rv32imac');
  const names = [...gnu('objdump', ['-d', '-M', 'no-aliases', program]).matchAll(/^8\w+:\s+\w+\s+(\S+)/gm)];
  expect(names.map(([, name]) => name.replace(/\.(aq|rl|aqrl)$|64$/, ''))).toEqual(
    samples.map((sample) => decoder.decode(sample).mnemonic),
  );
});

test.each(
  ['gcc', 'clang'].flatMap((compiler) =>
    ['-gdwarf-4 -O0', '-gdwarf-4 -O2', '-gdwarf-5 -O0', '-gdwarf-5 -O2 -gz'].map((flags) => [compiler, flags]),
  ),
)('every instruction from %s %s has the line that readelf gives', (compiler, flags) => {
  const sources = ['harness.c', 'fft.c'].map((name) => fixture(`reference/src/${name}`));
  const program = compile(compiler, sources, scratch('lines.elf'), [
    ...flags.split(' '),
    '-ffunction-sections',
    '-Wl,--gc-sections',
  ]);
  const decoded = gnu('readelf', ['--wide', '--debug-dump=decodedline', program]);
  const expected = [...decoded.matchAll(/^(\S+) +(\d+) +(0x8\w+)/gm)].map(([, file, line, address]) => [
    basename(file),
    Number(line),
    Number(address),
  ]);
  const { lines } = Firmware.read(program);
  for (const [, text] of gnu('objdump', ['-d', program]).matchAll(/^(8\w+):/gm)) {
    const address = Number(`0x${text}`);
    const [file, line] = expected.reduce((best, row) => (row[2] <= address && row[2] >= best[2] ? row : best));
    const found = lines.at(address);
    expect([text, found && basename(found.file), found?.line]).toEqual(
      line ? [text, file, line] : [text, undefined, undefined],
    );
  }
  expect([...lines.statementsByFile.keys()]).toContain(sources[1]);
});
