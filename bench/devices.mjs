/** Firmware that uses the devices of a HiFive1: against QEMU's `sifive_e`, against plain computing, and against the chip. */

import { coldCode } from './cold-code.mjs';
import { medians, row, verdict } from './measure.mjs';
import { observing, reportObserved, timeCommand } from './observed.mjs';
import { assembleFile, assembleText, buildForHifive1, printing } from './workloads.mjs';

const REPEATS = 3;
const CORE = 'fe310';
const CHIP_HERTZ = 14.4e6;
const QEMU_SIFIVE = '-M sifive_e -icount shift=0 -semihosting -nographic -monitor none -kernel'.split(' ');

/** The rounds make QEMU run so long that Hartbeat's start-up leaves room for the target. */
const AGAINST_QEMU = [
  { name: 'banging', title: 'bit-banging GPIO', rounds: 40_000, target: 8 },
  { name: 'guarded', title: 'a PMP stack guard, with a table in flash', rounds: 200_000, target: 3 },
];

/** These programs of `bench/hifive1` never end. */
const WAITING = ['mtime', 'mcycle', 'uart', 'button', 'pwm'];
const BUSY = ['toggle', 'pmp-guard'];
/** Their code is about three times the size of the instruction cache. */
const COLD_FUNCTIONS = 2000;

/** A program that never ends gets the cycles that take about this long, within these bounds. A shorter run is mostly start-up. */
const SECONDS = 1.6;
const [FEWEST_CYCLES, MOST_CYCLES] = [1e7, 1e10];

export async function benchmarkDevices() {
  console.log(`\nWhole process, median of ${REPEATS}, board hifive1.\n`);
  const results = [];
  for (const workload of AGAINST_QEMU) results.push(await againstQemu(workload));
  await reportObserved([...results, ...(await againstChip())]);
}

async function againstQemu({ name, title, rounds, target }) {
  const build = (length) =>
    buildForHifive1(`${name}-${length}`, ['hifive1', 'main', name], ['-DHIFIVE1', `-DLENGTH=${length}`]);
  const subject = { name, program: build(rounds), endless: build(2 ** 31), core: CORE };
  let expected;
  const [run, qemu, profile, dap] = await medians(
    REPEATS,
    () => {
      const { stdout, seconds } = timeCommand(subject, ['run']);
      expected = stdout.trim();
      return seconds;
    },
    () => printing(expected, 'qemu-system-riscv32', [...QEMU_SIFIVE, subject.program])(),
    ...observing(subject),
  );
  const figures = `${run.toFixed(2)} s against ${qemu.toFixed(2)} s, ${(qemu / run).toFixed(2)} times QEMU -icount`;
  verdict(`${title}: ${figures} (at least ${target})`, qemu / run >= target);
  return { ...subject, run, profile, dap };
}

/** Speeds differ a thousandfold between programs, so no one length suits all. */
function withLength(name, program) {
  const subject = { name, program, core: CORE, cycles: FEWEST_CYCLES };
  for (;;) {
    const { seconds } = timeCommand(subject, ['run']);
    const isLongEnough = seconds > SECONDS / 2;
    subject.cycles = Math.min(
      MOST_CYCLES,
      Math.round(subject.cycles * (isLongEnough ? Math.max(1, SECONDS / seconds) : 5)),
    );
    if (isLongEnough || subject.cycles === MOST_CYCLES) return subject;
  }
}

async function againstChip() {
  const named = (name) => withLength(name, assembleFile(`bench/hifive1/${name}.s`, 'hifive1'));
  const computing = named('computing');
  const cold = withLength('cold code', assembleText('cold-flash', coldCode(COLD_FUNCTIONS, 0x80003ff0), 'hifive1'));
  const running = (subject) => () => timeCommand(subject, ['run']).seconds;

  console.log();
  row('workload', ['M cycles', 'M cycles/s', 'of the chip', 'of computing']);
  const results = [];
  for (const subject of [...[...WAITING, ...BUSY].map(named), cold]) {
    const peer = WAITING.includes(subject.name) ? [running(computing)] : [];
    const [run, profile, dap, plain] = await medians(REPEATS, running(subject), ...observing(subject), ...peer);
    const rate = subject.cycles / run;
    const [ofChip, ofComputing] = [rate / CHIP_HERTZ, plain && rate / (computing.cycles / plain)];
    results.push({ ...subject, run, profile, dap, ofChip, ofComputing });
    row(subject.name, [(subject.cycles / 1e6).toFixed(0), (rate / 1e6).toFixed(0), ofChip, ofComputing ?? '']);
  }
  console.log();
  const lowest = (key) => results.filter((each) => each[key]).sort((one, other) => one[key] - other[key])[0];
  const [{ name: waiter, ofComputing }, { name, ofChip }] = [lowest('ofComputing'), lowest('ofChip')];
  verdict(
    `slowest wait: ${waiter}, at ${ofComputing.toFixed(2)} times plain computing (at least 0.5)`,
    ofComputing >= 0.5,
  );
  verdict(`slowest against the chip: ${name}, at ${ofChip.toFixed(2)} times its speed (at least 4)`, ofChip >= 4);
  return results;
}
