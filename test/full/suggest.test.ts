import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { Firmware, suggest } from '../../simulator';
import { grouped } from '../../simulator/support/format';
import { hartbeat, scratchFolder } from '../support/command';
import { profiled, whatIf } from '../support/explore';
import { fixture, ROOT } from '../support/run';
import { gnu } from '../support/tools';

const scratch = scratchFolder();
const REFERENCE = fixture('reference/src');
const DESCRIPTION = scratch('suggested.core_desc');
const PAGE = readFileSync(`${ROOT}docs/exploring.md`, 'utf8');

function build(name, march, source) {
  const flags = `-misa-spec=2.2 -march=${march} -mabi=ilp32 -O2 -g -ffreestanding -nostdlib`.split(' ');
  const sources = [`${REFERENCE}/start.S`, `${REFERENCE}/harness.c`, scratch(`${name}.c`, source)];
  gnu('gcc', [
    ...flags,
    `-I${REFERENCE}`,
    '-T',
    `${REFERENCE}/link.ld`,
    ...sources,
    '-lgcc',
    '-o',
    scratch(`${name}.elf`),
  ]);
  return Firmware.read(scratch(`${name}.elf`));
}

const builds = new Map();

beforeAll(() => {
  const source = readFileSync(`${REFERENCE}/fft.c`, 'utf8');
  for (const march of ['rv32im', 'rv32imc']) {
    const asWritten = build('plain', march, source);
    hartbeat(['suggest', scratch('plain.elf'), '--top', '1', '--format', 'coredsl', '-o', DESCRIPTION]);
    hartbeat(['header', DESCRIPTION, '-o', scratch('suggested.h')]);
    const fused = `#include "suggested.h"\n${source.replace('(a * b) >> 15', 'mul_srai(a, b)')}`;
    builds.set(march, [asWritten, build('fused', march, fused)]);
  }
});

test.each([
  ...['ideal', 'five-stage', 'fe310', 'hazard3', 'picorv32', 'picorv32-small', 'samara'].map((core) => [
    core,
    'rv32im',
  ]),
  ...['picorv32', 'samara'].map((core) => [core, 'rv32imc']),
])(
  'rebuilt with the suggestion, the reference FFT has its checksum on %s for %s, and saves what the manual says',
  (core, march) => {
    const [asWritten, rebuilt] = builds.get(march);
    const [{ cyclesSaved, cyclesEach }] = suggest(profiled(asWritten, { core }).machine).candidates;
    const { before, after: priced } = whatIf(asWritten, `mul_srai=${Math.round(cyclesEach)}`, { core });
    const after = profiled(rebuilt, { core, extensions: [DESCRIPTION] });
    const checkOf = ({ output }) => /^check \d+/.exec(output)[0];
    expect([checkOf(after), checkOf(priced)]).toEqual([checkOf(before), checkOf(before)]);
    const savingOf = ({ machine }) => before.machine.cycles - machine.cycles;
    const figures = [before.machine.cycles, cyclesSaved, savingOf(priced), savingOf(after)].map(grouped);
    expect(PAGE).toContain(`| \`${core}\` | ${march.toUpperCase()} | ${figures.join(' | ')} |`);
  },
);
