/** Judges the regions of a program by a build that counts its statements, and by binutils and a trace of each cycle. */

import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Firmware, Sources } from '../../simulator';
import { profiled } from './profile';
import { randomLoops } from './random-loops';
import { boot, ENGINES } from './run';
import { compile, gnu } from './tools';

const NO_SOURCES = Object.assign(new Sources({ program: '' }), { linesOf: () => undefined });

/** A random program's regions, each with the number of its passes in the source. */
export const loopsWithPasses = (seed, folder) => withPasses(randomLoops(seed), `${folder}/loops${seed}.c`);

/** The same for a file whose indentation shows its statements. Its regions are those with braces, and their bodies. */
export function statementsWithPasses(path, folder) {
  const source = readFileSync(path, 'utf8');
  const lines = source.split('\n');
  const regions = lines.flatMap((text, index) => {
    const [, indent, closing] = /^( +)(}?).*{$/.exec(text) ?? [];
    if (!indent) return [];
    const endOf = (pattern) =>
      lines.findIndex((other, at) => at > index && new RegExp(`^${indent}${pattern}`).test(other));
    const body = { first: index + 2, last: endOf('}'), counter: index + 1 };
    return closing ? [body] : [{ first: index + 1, last: endOf('}$') + 1, counter: index }, body];
  });
  const counted = lines.map((text, index) => (/^ +\w/.test(text) ? `hits[${index}]++; ${text}` : text));
  const counting = `unsigned hits[${lines.length}];\n${counted.join('\n')}`;
  return withPasses({ source, counting, regions }, `${folder}/${basename(path)}`);
}

function withPasses({ source, counting, regions }, file) {
  const twin = file.replace(/\.c$/, '-counting.c');
  writeFileSync(file, source);
  writeFileSync(twin, counting);
  const firmware = Firmware.read(compile('gcc', [twin], `${twin}.elf`, ['-O0']));
  const { machine } = boot(firmware);
  machine.run();
  const { address, size } = firmware.symbols.named('hits');
  const hits = Buffer.from(machine.system.engine.space.peek(address, size));
  return { file, regions: regions.map((each) => ({ ...each, passes: hits.readUInt32LE(4 * each.counter) })) };
}

/** For each address, its line and those of the calls that it was inlined through. */
function linesByAddress(program, name) {
  const addresses = Array.from(gnu('objdump', ['-d', program]).matchAll(/^ *([\da-f]+):\t/gm), ([, text]) => text);
  const rows = Array.from(
    gnu('objdump', ['-w', '--dwarf=decodedline', program]).matchAll(/^(.+?) +([1-9]\d*|-) +0x(\w+)/gm),
    ([, file, line, address]) => ({
      line: file.endsWith(name) ? Number(line) : 0,
      address: Number.parseInt(address, 16),
    }),
  ).sort((a, b) => a.address - b.address || Number(Number.isNaN(b.line)) - Number(Number.isNaN(a.line)));
  const answers = gnu('addr2line', ['-ai', '-e', program], { input: addresses.join('\n') })
    .split(/^0x/m)
    .slice(1);
  return new Map(
    answers.map((answer) => {
      const address = Number.parseInt(answer, 16);
      const calls = answer
        .split('\n')
        .slice(2)
        .flatMap((place) => /\.c:(\d+)/.exec(place)?.[1] ?? [])
        .map(Number);
      return [address, [rows.findLast((row) => row.address <= address)?.line, ...calls]];
    }),
  );
}

/** The cycles of each set of lines that were under way together: that of an instruction, and those of its callers. */
function cyclesByLines(program, lines, core) {
  const firmware = Firmware.read(program);
  const { machine } = boot(firmware, { core });
  const starts = new Set(firmware.symbols.functions.map(({ address }) => address));
  const frames = [{ key: '', returnsTo: undefined }];
  const cycles = new Map();
  machine.system.engine.observe({
    charged({ address }, cost) {
      const key = `${frames.at(-1).key},${lines.get(address)}`;
      cycles.set(key, (cycles.get(key) ?? 0) + cost.cycles);
    },
    retired({ address, nextAddress, flow }) {
      const { pc } = machine;
      const returnsTo = flow.linksIn === undefined ? frames.at(-1).returnsTo : nextAddress;
      const isCall =
        starts.has(pc) && (flow.linksIn !== undefined || firmware.symbols.functionAt(address).address !== pc);
      if (isCall) frames.push({ key: `${frames.at(-1).key},${lines.get(address)}`, returnsTo });
      else while (frames.at(-1).returnsTo === pc) frames.pop();
    },
  });
  machine.run();
  return Array.from(cycles, ([key, spent]) => ({ lines: key.split(',').map(Number), spent }));
}

/** Each region that has code, with its cost and the total that it should have. */
export function judged({ file, regions }, compiler, flags, core, hasSource = true) {
  const name = file.split('/').at(-1);
  const program = compile(compiler, [file], `${file}.${compiler}${flags.replaceAll(' ', '')}.elf`, flags.split(' '));
  const optionalRegions = regions.map((each, index) => ({
    name: `r${index}`,
    where: each.name ?? `${name}:${each.first}-${each.last}`,
  }));
  const profiles = ENGINES.map(
    ([, engine]) =>
      profiled(program, { core, optionalRegions, ...(!hasSource && { sources: NO_SOURCES }), ...engine }).profile,
  );
  // addr2line misreads the lists of ranges in Clang's DWARF 5. The code is the same with version 4.
  const isMisread = compiler === 'clang' && flags !== '-O0';
  const described = isMisread ? compile(compiler, [file], `${program}.4`, [...flags.split(' '), '-gdwarf-4']) : program;
  const spans = cyclesByLines(program, linesByAddress(described, name), core);
  const results = profiles[1].regions.map((cost) => {
    const region = regions[Number(cost.name.slice(1))];
    const own = spans.filter(({ lines }) => lines.some((line) => line >= region.first && line <= region.last));
    const verdict = cost.passesUnknown ? 'unknown' : cost.count === region.passes ? 'right' : 'wrong';
    return { ...region, cost, verdict, total: own.reduce((all, { spent }) => all + spent, 0) };
  });
  return { profiles, results };
}
