/** Builds with real Make, CMake, Ninja and Cargo, from the command and from the adapter. */

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { HARTBEAT, hartbeat, lineOf, scratchFolder } from '../support/command';
import { Adapter, launch } from '../support/dap';
import { copyProject, edit } from '../support/projects';
import { fixture, ROOT } from '../support/run';
import { tool } from '../support/tools';

const scratch = scratchFolder();
const run = (...words) => hartbeat(['run', ...words], { input: '' });
let count = 0;
const project = (system) => copyProject(scratch(`${++count}`), system);
const commandsIn = (text) => Array.from(text.matchAll(/running "(.*)" in /g), ([, command]) => command);
const LINK = 'riscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32 -g -Iinclude -nostdlib -T link.ld';
const SOURCES = 'src/main.c src/uart.c src/start.S';

function withMakefile(text) {
  const folder = project('Make');
  scratch(`${count}/Makefile`, text);
  return folder;
}

beforeEach(() => void vi.stubEnv('XDG_CACHE_HOME', scratch('cache')));
afterEach(() => vi.unstubAllEnvs());

describe.each([
  ['Make', {}],
  ['CMake', {}],
  ['CMake', { CMAKE_GENERATOR: 'Ninja' }],
  ['CMake', { CMAKE_GENERATOR: 'Ninja Multi-Config' }],
])('a %s project with %j', (system, env) => {
  beforeEach(() => {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  });

  test('builds from any source and from its folder, follows an edit, and never flashes', () => {
    const folder = project(system);
    for (const subject of ['src/uart.c', 'src/start.S', '.'])
      expect(run(`${folder}/${subject}`)).toMatchObject({ stdout: '20', status: 0 });
    edit(`${folder}/include/config.h`, '2', '3');
    expect(run(folder)).toMatchObject({ stdout: '30', stderr: expect.not.stringContaining('older') });
    expect(existsSync(`${folder}/flashed`)).toBe(false);
  });

  test('is built again by Restart, whose errors are placed, and whose failure leaves the session usable', async () => {
    const folder = project(system);
    const main = `${folder}/src/main.c`;
    const adapter = await launch(main, { cwd: folder }, { adapterID: 'hartbeat', clientID: 'vscode' });
    await adapter.breakAt(main, [{ line: lineOf(main, 'use') }]);
    await adapter.go('configurationDone');
    expect(await adapter.value('x')).toBe('10');

    edit(main, 'x = 10', 'x = oops');
    await adapter.ask('restart');
    const error = { file: main, line: lineOf(main, 'use') - 1, column: 11, severity: 'error' };
    expect(adapter.bodies('hartbeat.problems').at(-1)).toMatchObject({ succeeded: false, problems: [error] });
    expect(adapter.printed('stderr')).toMatch(/not restarted.*main\.c:7:11: error: .oops. undeclared/);
    expect(await adapter.value('x')).toBe('10');

    edit(main, 'oops', '1000');
    await adapter.go('restart');
    expect(await adapter.value('x')).toBe('1000');
  });
});

describe('Make', () => {
  test('is asked for the program by name, after the folder that the default goal would make', () => {
    expect(commandsIn(run(project('Make')).stderr)).toEqual(['make out out/app']);
  });

  test.each([
    ['a goal that is no file', `all:\n\t${LINK} src/*.c src/start.S -o fw`, 'make all'],
    [
      'a chain of pattern rules',
      `all: app.bin\n%.bin: %.elf\n\tcp $< $@\n%.elf: ${SOURCES}\n\t${LINK} $^ -o $@`,
      'make app.elf',
    ],
    ['vpath', `vpath %.c src\nfw.axf: main.c uart.c src/start.S\n\t${LINK} $^ -o $@`, 'make fw.axf'],
    ['a function', `link = ${LINK} $(1) -o $(2)\nfw: ${SOURCES}\n\t$(call link,$^,$@)`, 'make fw'],
    ['a stripped copy', `small.elf: fw.elf\n\tcp $< $@\nfw.elf: ${SOURCES}\n\t${LINK} $^ -o $@`, 'make fw.elf'],
    ['a host tool', `tool: src/uart.c\n\tcc $< -o $@\nfw: ${SOURCES}\n\t${LINK} $^ -o $@`, 'make fw'],
    ['CRLF', `fw: ${SOURCES}\r\n\t${LINK} $^ -o $@ \\\r\n  -O1\r\n`, 'make fw'],
    ['another Makefile', 'all:\n\t$(MAKE) -f inner.mk', 'make all'],
  ])('finds the program in a Makefile with %s', (_, text, command) => {
    const folder = withMakefile(`${text}\n`);
    scratch(`${count}/inner.mk`, `fw: ${SOURCES}\n\t${LINK} $^ -o $@\n`);
    const { stdout, stderr } = run(`${folder}/src/main.c`);
    expect([stdout, commandsIn(stderr)], stderr).toEqual(['20', [command]]);
  });

  test.each([
    [
      'in the recipe that links',
      `fw.elf: ${SOURCES}\n\t${LINK} $^ -o $@\n\t$(TOOLS)/minichlink -w $@; touch flashed`,
      [],
    ],
    ['as a prerequisite', `all: upload\n\t${LINK} ${SOURCES} -o fw\nupload:\n\ttouch flashed`, []],
    ['in another Makefile', 'all:\n\t$(MAKE) -f inner.mk', []],
    ['by the default goal of a build setting', 'all: flash\nflash:\n\ttouch flashed', ['--build', 'make -j2']],
  ])('refuses to flash %s', (_, text, words) => {
    const folder = withMakefile(`${text}\n`);
    scratch(`${count}/inner.mk`, `all: fw\n\ttouch flashed; openocd\nfw: ${SOURCES}\n\t${LINK} $^ -o $@\n`);
    const { status, stderr } = hartbeat(['run', '.', ...words], { cwd: folder });
    expect([status, stderr, existsSync(`${folder}/flashed`)]).toEqual([
      125,
      expect.stringContaining('never flashes'),
      false,
    ]);
  });

  test('is read once, until the Makefile changes', () => {
    const rule = `fw: ${SOURCES}\n\t${LINK} $^ -o $@\n`;
    const folder = withMakefile(`$(shell echo >> readings)\n${rule}`);
    const readings = () => run(folder).status === 0 && readFileSync(`${folder}/readings`).length;
    expect([readings(), readings()]).toEqual([2, 3]);
    appendFileSync(`${folder}/Makefile`, '\topenocd -c "program $@"\n');
    expect(run(folder).stderr).toContain('never flashes');
  });

  test('that forgets a header gets a warning', () => {
    const folder = withMakefile(`fw: ${SOURCES}\n\t${LINK} $^ -o $@\n`);
    run(folder);
    edit(`${folder}/include/config.h`, '2', '3');
    expect(run(folder).stderr).toMatch(/fw is older than config\.h.*"make fw" has not made it again/);
  });

  test('with a mistake in the Makefile gives its place', () => {
    expect(run(withMakefile(`fw:\n  ${LINK}\n`)).stderr).toMatch(/Makefile:2: error: missing separator/);
  });

  test('with several programs takes the one of the source, or the one that is named', () => {
    const rule = (name) => `${name}.elf: src/${name}.c src/uart.c src/start.S\n\t${LINK} $^ -o $@\n`;
    const folder = withMakefile(rule('main') + rule('second'));
    scratch(`${count}/src/second.c`, '#include "uart.h"\nint main(void) { print_number(2); }');
    expect(run(`${folder}/src/second.c`).stdout).toBe('2');
    expect(run(`${folder}/src/uart.c`)).toMatchObject({
      status: 125,
      stderr: expect.stringContaining('several targets: main.elf, second.elf. Name one with --target'),
    });
    expect(run(`${folder}/src/uart.c`, '--target', 'second').stdout).toBe('2');
    expect(run(folder, '--target', 'third').stderr).toContain('there is no target "third"');
    scratch(`${count}/hartbeat.json`, '{ "target": "main.elf" }');
    expect(['.', 'src/uart.c', 'src/second.c'].map((subject) => run(`${folder}/${subject}`).stdout)).toEqual([
      '20',
      '20',
      '2',
    ]);
  });

  test('leaves to Hartbeat a program that it does not build, and assembly that needs nothing', () => {
    const folder = withMakefile(
      `fw: ${SOURCES}\n\t${LINK} $^ -o $@\nhost: try.c\n\tcc $< -o $@\nown: own.s\n\t${LINK} $< -o $@\n`,
    );
    for (const source of [
      scratch(`${count}/try.c`, 'int main(void) { return 4; }'),
      scratch(`${count}/own.s`, 'main: li a0, 4; ret\n'),
    ]) {
      const { status, stderr } = run(source);
      expect([status, commandsIn(stderr)]).toEqual([4, []]);
    }
    expect(run(`${folder}/src/main.c`, '-I', `${folder}/include`, '-O1').stderr).toMatch(
      /"optimize" is set, so Hartbeat builds main\.c/,
    );
  });

  test("with no compiler installed, runs the examples' programs as they are", () => {
    cpSync(`${ROOT}examples`, scratch('examples'), { recursive: true });
    mkdirSync(scratch('only make'));
    symlinkSync(realpathSync(tool('which', ['make']).trim()), scratch('only make/make'));
    for (const [path, missing] of [
      ['only make', 'riscv64-unknown-elf-gcc'],
      ['nothing', 'make'],
    ]) {
      vi.stubEnv('PATH', scratch(path));
      const { stdout, stderr } = run(scratch('examples/primes/primes.c'));
      expect([stdout, stderr]).toEqual([
        '303 primes\n',
        expect.stringContaining(`${missing} was not found, so primes.elf runs as it is`),
      ]);
    }
  });
});

describe('CMake', () => {
  const TOOLCHAIN = '-DCMAKE_TOOLCHAIN_FILE=cmake/riscv.cmake';

  test("uses the user's build folder, and not one for the host", () => {
    const folder = project('CMake');
    tool('cmake', ['-S', '.', '-B', 'build'], { cwd: folder });
    tool('cmake', ['-S', '.', '-B', 'out/build/chip', TOOLCHAIN, '-DCMAKE_C_FLAGS=-march=rv32imac -mabi=ilp32 -O2'], {
      cwd: folder,
    });
    const { stdout, stderr } = run(`${folder}/src/main.c`);
    expect([stdout, commandsIn(stderr).at(-1)]).toEqual([
      '20',
      expect.stringContaining('--build out/build/chip --target app'),
    ]);
    expect(commandsIn(run(folder).stderr)).toHaveLength(1);
  });

  test('configures with the preset for RISC-V', () => {
    const folder = project('CMake');
    const configurePresets = [
      { name: 'base', hidden: true, binaryDir: '$'.concat('{sourceDir}/made/$', '{presetName}') },
      { name: 'host', inherits: 'base' },
      { name: 'chip', inherits: 'base', toolchainFile: 'cmake/riscv.cmake' },
    ];
    scratch(`${count}/CMakePresets.json`, JSON.stringify({ version: 3, configurePresets }));
    const { stdout, stderr } = run(folder);
    expect([stdout, commandsIn(stderr)[0]]).toEqual(['20', 'cmake -S . -B made/chip --preset chip']);
    expect(commandsIn(run(folder).stderr)).toHaveLength(1);
  });

  test.each(['Unix Makefiles', 'Ninja'])(
    'with %s, sees a renamed target, and a step that was added to flash',
    (generator) => {
      vi.stubEnv('CMAKE_GENERATOR', generator);
      const folder = project('CMake');
      run(folder);
      scratch(`${count}/CMakeLists.txt`, readFileSync(`${folder}/CMakeLists.txt`, 'utf8').replaceAll('app', 'blink'));
      expect(commandsIn(run(folder).stderr).at(-1)).toContain('--target blink');
      appendFileSync(
        `${folder}/CMakeLists.txt`,
        'add_custom_command(TARGET blink POST_BUILD COMMAND picotool load blink)\n',
      );
      expect(run(folder).stderr).toMatch(/would also run "picotool load blink".*never flashes/);
    },
  );

  test('with a mistake in CMakeLists.txt gives its place, and builds once that is mended', () => {
    const folder = project('CMake');
    edit(`${folder}/CMakeLists.txt`, 'add_executable', 'add_program');
    expect(run(folder).stderr).toMatch(/CMakeLists\.txt:4: error: Unknown CMake command "add_program"/);
    edit(`${folder}/CMakeLists.txt`, 'add_program', 'add_executable');
    expect(run(folder).stdout).toBe('20');
  });
});

test('Cargo builds the program and does not start its runner, and errors and a host build are told', async () => {
  vi.stubEnv('RUSTC_BOOTSTRAP', '1');
  cpSync(fixture('projects/rust'), scratch('rust'), { recursive: true });
  const main = scratch('rust/src/main.rs');
  expect([run(main).status, existsSync(scratch('rust/flashed'))]).toEqual([7, false]);
  edit(main, '0x73333', '0x83333');
  expect(await (await launch(scratch('rust'))).go('configurationDone', {}, 'exited')).toEqual({ exitCode: 8 });
  appendFileSync(main, 'use missing;\n');
  expect(run(main).stderr).toMatch(/the build failed: .*main\.rs:13:5: error: unresolved import/);
  rmSync(scratch('rust/.cargo'), { recursive: true });
  scratch('rust/src/main.rs', 'fn main() {}');
  expect(run(main).stderr).toContain('Set "target" under [build] in .cargo/config.toml');
});

describe('a build setting', () => {
  const build = `mkdir -p made && ${LINK} ${SOURCES} -o made/anything`;

  test('in hartbeat.json builds a source or a folder, and never an ELF file', () => {
    const folder = withMakefile('$(shell touch was-read)\n');
    scratch(`${count}/hartbeat.json`, JSON.stringify({ build: `echo >> builds && ${build}` }));
    cpSync(`${ROOT}examples/primes/primes.elf`, `${folder}/other.elf`);
    for (const subject of ['src/main.c', '.', 'made/anything']) expect(run(`${folder}/${subject}`).stdout).toBe('20');
    expect([readFileSync(`${folder}/builds`).length, existsSync(`${folder}/was-read`)]).toEqual([2, false]);
    expect(run(`${folder}/made/anything`, '--build', 'true').stderr).toContain('--build is for one source');
  });

  test('in a launch builds its program at each start', async () => {
    const folder = project('Make');
    const adapter = await launch('made/anything', { build, cwd: folder, stopOnEntry: true });
    await adapter.go('configurationDone');
    edit(`${folder}/src/main.c`, 'x = 10', 'x = 11');
    await adapter.go('restart');
    await adapter.go('continue', {}, 'exited');
    expect(adapter.printed()).toBe('22');
  });

  const SLOW = 'sleep 600 & echo $! > sleeper; echo started; wait';
  const isAlive = (folder) => {
    const state = `/proc/${readFileSync(`${folder}/sleeper`, 'utf8').trim()}/stat`;
    return existsSync(state) && !readFileSync(state, 'utf8').includes(') Z');
  };

  test('shows progress, and a cancel ends all that it has started', async () => {
    const folder = project('Make');
    const adapter = new Adapter();
    await adapter.initializeRequest({ adapterID: 'hartbeat', supportsProgressReporting: true });
    const launched = adapter.ask('launch', { program: folder, build: SLOW }).catch((error) => error.message);
    const { body } = await adapter.waitForEvent('progressUpdate');
    expect([body.message, isAlive(folder)]).toEqual(['started', true]);
    await adapter.ask('cancel', { progressId: body.progressId });
    expect(await launched).toContain('cancelled');
    expect([isAlive(folder), adapter.bodies('progressEnd').length]).toEqual([false, 1]);
  });

  test('ends with the command on Ctrl-C', async () => {
    const folder = project('Make');
    const child = spawn(process.execPath, [HARTBEAT, 'run', '.', '--build', SLOW], { cwd: folder });
    await expect
      .poll(() => existsSync(`${folder}/sleeper`) && readFileSync(`${folder}/sleeper`).length)
      .toBeGreaterThan(0);
    child.kill('SIGINT');
    expect([(await once(child, 'exit'))[0], isAlive(folder)]).toEqual([130, false]);
  });
});

describe.each([
  ['a project', () => project('Make')],
  [
    'a C file',
    () =>
      scratch(
        'crc.c',
        'volatile int total = 2;\nint main(void) { for (int i = 0; i < 9; i++) total = total * 3 + i; }',
      ),
  ],
])('%s is taken by', (_, make) => {
  test.each([
    ['profile', [], /main/],
    ['compare', ['--core', 'ideal', '--core', 'picorv32'], /picorv32/],
    ['suggest', [], /cycles/],
    ['trace', ['--function', 'main'], /main/],
    ['disasm', [], /main:/],
    ['sweep', ['--core', 'ideal,hazard3', '--set', 'total=1,2'], /4 exited/],
  ])('%s', (command, words, printed) => {
    const { status, stdout, stderr } = hartbeat([command, make(), ...words], { input: '' });
    expect([status, stdout], stderr).toEqual([0, expect.stringMatching(printed)]);
    expect(commandsIn(stderr).length).toBeLessThan(2);
  });
});

test('a sweep builds C for each value of a macro, notes its header, and a point opens with the same cycles', () => {
  mkdirSync(scratch('sweep'));
  scratch('sweep/step.h', '#define STEP 1\n');
  scratch('sweep/other.c', 'int other;');
  scratch(
    'sweep/sum.c',
    '#include <stdio.h>\n#include "step.h"\nint main(void) { int s = 0; for (int i = 0; i < N; i += STEP) s += i; printf("%d", s); }',
  );
  const inFolder = (...words) => hartbeat(words, { cwd: scratch('sweep'), input: '' });
  inFolder('sweep', 'sum.c', '-D', 'N=4,100', '-O2', '-o', 'sums.json');
  const { points, files } = JSON.parse(readFileSync(scratch('sweep/sums.json'), 'utf8'));
  expect([points.map(({ output }) => output), Object.keys(files)]).toEqual([
    ['6', '4950'],
    ['step.h', 'sum.c'],
  ]);
  expect(inFolder('run', 'sums.json', '--point', '2').stderr).toContain(
    `after ${points[1].cycles.toLocaleString('en')} cycles`,
  );
  edit(scratch('sweep/step.h'), '1', '2');
  expect(inFolder('run', 'sums.json', '--point', '2').stderr).toContain('step.h has changed since the sweep');
});
