/** The debugger's part of the benchmark, through the real protocol: its speed, and how fast it answers. */

import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { geometricMean, HARTBEAT, medians, timeProcess, verdict } from './measure.mjs';

const LARGE_UNITS = 60;

export async function timed(action) {
  const started = performance.now();
  await action();
  return performance.now() - started;
}

export async function withAdapter(program, use, settings = {}) {
  const adapter = spawn(process.execPath, [HARTBEAT, 'dap']);
  const client = new DebugClient('node', HARTBEAT, 'hartbeat');
  client.defaultTimeout = 120_000;
  client.connect(adapter.stdout, adapter.stdin);
  const ask = async (command, request = {}) => (await client.send(command, { threadId: 1, ...request })).body;
  const go = (command, request, event = 'stopped') => Promise.all([client.waitForEvent(event), ask(command, request)]);
  try {
    await client.initializeRequest();
    await ask('launch', { program: resolve(program), core: 'picorv32', ...settings });
    return await use({ ask, go });
  } finally {
    adapter.kill();
  }
}

/** Ten breakpoints and a data breakpoint, none of which is ever hit. */
async function armIdleBreakpoints({ ask }) {
  const unused = Number((await ask('evaluate', { expression: '(unsigned)&memset' })).result);
  const breakpoints = Array.from({ length: 10 }, (_, index) => ({ instructionReference: String(unused + 2 * index) }));
  const placed = await ask('setInstructionBreakpoints', { breakpoints });
  // Above all of the program's data, which is the worst place: every store to that data has to look at its mark.
  const watched = await ask('setDataBreakpoints', { breakpoints: [{ dataId: '0x80020000/4' }] });
  if (![...placed.breakpoints, ...watched.breakpoints].every(({ verified }) => verified))
    throw new Error('a breakpoint was refused');
}

async function relativeSpeed(program) {
  const [debugged, plain] = await medians(
    3,
    () =>
      timed(() =>
        withAdapter(program, async (session) => {
          await armIdleBreakpoints(session);
          await session.go('configurationDone', {}, 'exited');
        }),
      ),
    () => 1000 * timeProcess(process.execPath, [HARTBEAT, 'run', program, '--core', 'picorv32']).seconds,
  );
  return plain / debugged;
}

/** The slowest of five of each, after a billion instructions. */
function latencies(program) {
  return withAdapter(program, async ({ ask, go }) => {
    const slowest = { pause: 0, next: 0, stepBack: 0 };
    const measure = async (command) => {
      const time = await timed(() => go(command));
      slowest[command] = Math.max(slowest[command], time);
    };
    await ask('configurationDone');
    while (Number((await ask('evaluate', { expression: '$instructions' })).result) < 1e9)
      await new Promise((wake) => setTimeout(wake, 20));
    for (let round = 0; round < 5; round++) {
      for (const command of ['pause', 'stepBack', 'next']) await measure(command);
      await ask('continue');
      await new Promise((wake) => setTimeout(wake, 20));
    }
    return slowest;
  });
}

/** Many units of small functions, each with types and locals of its own. */
function buildLargeProgram(folder) {
  const unit = Array.from(
    { length: 1000 },
    (_, index) => `struct s${index} { int first${index}, second${index}; };
      static __attribute__((used)) int f${index}(struct s${index} *p, int n) {
        int sum = 0;
        for (int i = 0; i < n; i++) sum += p[i].first${index} * p[i].second${index};
        return sum;
      }`,
  );
  const flags = ['-march=rv32imc', '-mabi=ilp32', '-g', '-O0', '-nostdlib', '-mno-relax'];
  const gcc = (...words) => execFileSync('riscv64-unknown-elf-gcc', [...flags, ...words], { cwd: folder });
  writeFileSync(join(folder, 'unit.c'), unit.join('\n'));
  writeFileSync(join(folder, 'main.c'), 'int main(void) {\n  int answer = 42;\n  return answer;\n}\n');
  gcc('-c', 'unit.c');
  gcc(
    '-T',
    resolve('examples/common/virt.ld'),
    '-Wl,--defsym=__stack_top=0x87000000',
    resolve('examples/common/start.S'),
    ...new Array(LARGE_UNITS).fill('unit.o'),
    'main.c',
    '-o',
    'large.elf',
  );
  return join(folder, 'large.elf');
}

async function firstStopOfLargeProgram() {
  const folder = mkdtempSync(join(tmpdir(), 'hartbeat-bench-'));
  try {
    const program = buildLargeProgram(folder);
    const toFirstStop = async ({ ask, go }) => {
      await ask('setBreakpoints', { source: { path: join(folder, 'main.c') }, breakpoints: [{ line: 3 }] });
      await go('configurationDone');
      const { scopes } = await ask('scopes', { frameId: (await ask('stackTrace')).stackFrames[0].id });
      if ((await ask('variables', scopes[0])).variables[0].value !== '42')
        throw new Error('the large program stopped in the wrong place');
    };
    const [milliseconds] = await medians(3, () => timed(() => withAdapter(program, toFirstStop)));
    return { milliseconds, megabytes: statSync(program).size / 1e6 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function benchmarkDebugger(programs) {
  console.log('\nDebugging, with history and the line profile on. Times are the slowest of five, in ms.\n');
  console.log('workload    speed against run    pause     step  step back');
  const speeds = [];
  let slowest = 0;
  for (const name of programs) {
    const program = `bench/programs/${name}.elf`;
    speeds.push(await relativeSpeed(program));
    const { pause, next, stepBack } = await latencies(program);
    slowest = Math.max(slowest, pause, next, stepBack);
    console.log(
      name.padEnd(12) +
        speeds.at(-1).toFixed(2).padStart(17) +
        [pause, next, stepBack].map((time) => time.toFixed(0).padStart(9)).join(''),
    );
  }
  const speed = geometricMean(speeds);
  const { milliseconds, megabytes } = await firstStopOfLargeProgram();
  console.log();
  verdict(`debugging speed: ${speed.toFixed(2)} times that of run as a geometric mean (at least 0.7)`, speed >= 0.7);
  verdict(`answers: ${slowest.toFixed(0)} ms at most (within 50)`, slowest <= 50);
  verdict(
    `first stop of a ${megabytes.toFixed(0)} MB ELF: ${milliseconds.toFixed(0)} ms (20 MB within 1,000)`,
    megabytes >= 20 && milliseconds <= 1000,
  );
}
