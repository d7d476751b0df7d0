import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { Firmware, Machine } from '../../simulator';
import { disassemble } from '../../simulator/isa/disassemble';
import { standardInstructionSet } from '../../simulator/isa/instruction-set';
import { assemble, RAM } from '../support/assemble';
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

test.each(['rv32imafdc', 'rv64imafdc'])('for %s, the text of each instruction is that of objdump', (march) => {
  const withBits = `${march}_zba_zbb_zbs_zbkb`;
  const { instructions, decoder, xlen } = standardInstructionSet(`${withBits}_zicsr_sm_ss`);
  const { word } = seeded(3);
  const texts = instructions
    .filter((each) => !['fence', 'csr', 'branch', 'jump'].includes(each.class))
    .flatMap(({ encoding: { mask, value, size } }) =>
      Array.from({ length: 40 }, () => {
        const sample = (((word() & ~mask) | value) >>> 0) % 256 ** size;
        const decoded = { word: sample, size, address: 0, definition: decoder.decode(sample) };
        return [sample, disassemble(decoded, { target: String, csr: String, xlen }, false)];
      }),
    )
    // objdump calls a shift by zero c.slli64, and a reserved rounding mode "unknown".
    .filter(([, text]) => !/^\.|^c\.s[lr][la]i \w+, 0$/.test(text));
  gnu('as', [`-march=${withBits}`, '-o', scratch('text.o')], {
    input: texts.map(([sample]) => `.insn ${sample}\n`).join(''),
  });
  const dump = gnu('objdump', ['-d', '-M', 'no-aliases', scratch('text.o')]);
  const plain = (text) =>
    text
      .replace(/ #.*/, '')
      .replace(/\b0x\w+/g, (digits) => String(Number(digits)))
      .replace(/\s+/, ' ')
      .replaceAll(', ', ',');
  const theirs = [...dump.matchAll(/^ +\w+:\s+\w+\s+(.*)/gm)].map(([, text]) => plain(text));
  expect(new Set(theirs.map((text) => text.split(' ')[0])).size).toBeGreaterThan(180);
  expect(texts.map(([, text]) => plain(text))).toEqual(theirs);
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
  const expected = [...decoded.matchAll(/^(\S+) +([1-9]\d*) +(0x8\w+)/gm)].map(([, file, line, address]) => [
    basename(file),
    Number(line),
    Number(address),
  ]);
  const { lines } = Firmware.read(program);
  for (const [, text] of gnu('objdump', ['-d', program]).matchAll(/^(8\w+):/gm)) {
    const address = Number(`0x${text}`);
    const [file, line] = expected.reduce((best, row) => (row[2] <= address && row[2] >= best[2] ? row : best));
    const found = lines.at(address);
    expect([text, found && basename(found.file), found?.line]).toEqual([text, file, line]);
  }
  expect(lines.files).toContain(sources[1]);
});

test('disassembly of every instruction, with random operands, assembles back to the same bytes', () => {
  const { word } = seeded(2);
  const samples = standardInstructionSet('rv32imac_zicsr_zifencei_sm').instructions.flatMap(({ encoding }) =>
    Array.from({ length: 30 }, () =>
      Buffer.from(Uint32Array.of((word() & ~encoding.mask) | encoding.value).buffer, 0, encoding.size),
    ),
  );
  const { code } = new Machine([new Firmware(Buffer.concat(samples), 'all.bin')]).system.engine.interpreter;
  // Every target has to lie in the section.
  const reach = 2 ** 20;
  const room = `.zero ${reach}`;
  let address = RAM;
  const lines = samples.map(({ length }) => {
    const instruction = code.peek(address);
    address += length;
    const text = disassemble(instruction, { target: (to) => `. + ${to - instruction.address}`, csr: () => undefined });
    // GNU as has no way to write the hints among the compressed instructions.
    const isHint = /^c\.(\w+ zero,|s[lr][la]i \w+, 0$)/.test(text);
    return `.option ${length === 2 ? 'rvc' : 'norvc'}; ${isHint ? `.2byte ${instruction.word}` : text}`;
  });
  gnu('objcopy', [
    '-O',
    'binary',
    linkAssembly([room, ...lines, room].join('\n'), scratch('again.elf'), 'rv32imac'),
    scratch('again.bin'),
  ]);
  expect(
    readFileSync(scratch('again.bin'))
      .subarray(reach, reach + address - RAM)
      .equals(Buffer.concat(samples)),
  ).toBe(true);
  expect(lines.join('\n')).toMatch(/ lui \w+, 0x[89a-f]\w{4}$/m);
});
