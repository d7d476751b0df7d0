import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { grouped, percent } from '../../simulator/support/format';
import { hartbeat, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { profiled } from '../support/profile';
import { ROOT } from '../support/run';
import { EXITED } from '../support/system';
import { compile } from '../support/tools';

const scratch = scratchFolder();
const FOLDER = `${ROOT}examples/in-memory`;
const board = `${FOLDER}/in-memory.board.json`;
const AGREES = 'fed by the core: equals the scalar result\nfed by transfers: equals the scalar result\n';

beforeAll(() => expect(hartbeat(['header', board, '-o', scratch('imc.h')]).status).toBe(0));

const built = (name, flags = [], compiler = 'gcc') =>
  compile(compiler, [`${FOLDER}/${name}.c`], scratch('program.elf'), [
    '-O2',
    '-Wall',
    '-Wextra',
    '-Werror',
    `-I${scratch()}`,
    ...flags,
  ]);

/** The cells of a program's row in the manual. */
function figuresOf({ region }) {
  const [scalar, core, transfers] = ['scalar', 'fed_by_core', 'fed_by_transfers'].map(region);
  const gain = (from, to) =>
    [from.total / to.total, from.energy.picojoules / to.energy.picojoules].map((ratio) => ratio.toFixed(2)).join(', ');
  const [{ computing, waiting }] = transfers.devices;
  return `| ${[grouped(scalar.total), gain(scalar, core), gain(core, transfers), gain(scalar, transfers), percent(computing, computing + waiting)].join(' | ')} |`;
}
const rowOf = (start) =>
  readFileSync(`${ROOT}docs/in-memory.md`, 'utf8')
    .split('\n')
    .find((line) => line.startsWith(`| ${start}`));

test.each([
  ['difference', (320 * 240) / 16],
  ['sobel', 1 + 254 * 32 * 14],
  ['product', 8 * 64 * (2 + 3 * 64)],
])("%s gives the scalar result in both engines, with %i vector commands and the manual's figures", (name, commands) => {
  const program = built(name);
  const [expected, translated] = ['interpreter', 'auto'].map((engine) => profiled(program, { board, engine }));
  expect([translated.stop, translated.output, expected.output]).toEqual([EXITED, AGREES, AGREES]);
  expect(translated.profile).toEqual(expected.profile);
  expect(translated.machine.system.engine.translator.statistics.instructions).toBeGreaterThan(
    translated.profile.instructions / 2,
  );
  expect(translated.region('fed_by_transfers').energy.counts['device IMC: compute']).toBe(commands);
  expect(rowOf(`\`${name}.c\`,`)).toContain(figuresOf(translated));
});

test("the larger product has the manual's figures", () => {
  const run = profiled(built('product', ['-DSIZE=128']), { board, maxCycles: 1e9 });
  expect([run.stop, run.output]).toEqual([EXITED, AGREES]);
  expect(rowOf('`product.c` with')).toContain(figuresOf(run));
});

test.each(['in-memory/difference.c', 'in-memory/sobel.c', 'in-memory/product.c', 'energy/sums.c'])(
  'F5 builds and runs %s',
  async (file) => {
    const adapter = await launch(`${ROOT}examples/${file}`);
    expect(await adapter.go('configurationDone', {}, 'exited')).toEqual({ exitCode: 0 });
    expect([adapter.printed(), adapter.printed('stderr')]).toEqual([file.startsWith('energy') ? '' : AGREES, '']);
  },
);

test('Clang builds an example too', () => {
  const { stop, output } = profiled(built('sobel', ['-ffreestanding'], 'clang'), { board });
  expect([stop, output]).toEqual([EXITED, AGREES]);
});

// The array is local, and written just before the transfer, so only the header's barriers keep those stores.
const LOCAL = `#include "imc.h"
#ifdef __cplusplus
extern "C"
#endif
int main(void) {
  short in[3][4], out[2];
  for (int at = 0; at < 12; at++) in[at / 4][at % 4] = (short)(at * at);
  dmu_pattern(15, DMU_POINT(-1, 0) | DMU_POINT(1, 1));
  dmu_setr(in, 4);
  dmu_setw(out, 2);
  dmu_read(IMC_16, IMC_ROWS - 2, 1, 1, 2, 1, 1, 15);
  imc_sub(IMC_16, 0, IMC_ROWS - 1, IMC_ROWS - 2);
  dmu_write(IMC_16, 0, 0, 0, 2, 1, 1);
  dmu_wait();
  return out[0] + out[1] - imc_row16(0)[0];
}
`;

test.each(
  ['gcc', 'clang'].flatMap((compiler) =>
    ['c', 'cpp'].flatMap((language) => ['-O0', '-O2'].map((level) => [compiler, language, level])),
  ),
)('the header works with %s in .%s at %s', (compiler, language, level) => {
  const flags = [level, '-ffreestanding', '-fno-exceptions', '-Wall', '-Wextra', '-Werror', `-I${scratch()}`];
  const program = compile(compiler, [scratch(`local.${language}`, LOCAL)], scratch('local.elf'), flags);
  expect(profiled(program, { board }).stop).toEqual({ reason: 'exit', exitCode: 11 * 11 - 2 * 2 });
});

test('the header works on RV64', async () => {
  const adapter = await launch(scratch('wide.c', LOCAL), { board, core: 'application' });
  expect(await adapter.go('configurationDone', {}, 'exited')).toEqual({ exitCode: 117 });
});

test('a bad command is reported at the line that has it', async () => {
  const source = scratch('bad.c', '#include "imc.h"\nint main(void) {\n  imc_copy(IMC_8, IMC_ROWS, 0);\n}\n');
  const adapter = await launch(source, { board });
  await adapter.go('configurationDone');
  expect(JSON.stringify(await adapter.ask('exceptionInfo'))).toMatch(/bad\.c:3.*IMC refuses .* copy: it needs row 512/);
});
