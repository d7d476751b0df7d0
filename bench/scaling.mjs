/** How time and memory grow when an input is ten times its usual size. */

import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HARTBEAT, medians, megabytesOf, row, timeProcess, verdict, WITH_PEAK } from './measure.mjs';
import { SCRATCH } from './workloads.mjs';

const REPEATS = 3;
/** "About tenfold". */
const MOST_GROWTH = 13;
/** Less than this, in seconds and megabytes, is lost in the noise of a process. */
const NOISE = { seconds: 0.05, megabytes: 5 };
const PROGRAM = 'examples/timer/timer.elf';

const many = (count, item, separator = '\n') =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);
const bits = (value, width) => `${width}'b${value.toString(2).padStart(width, '0')}`;

const functions = (count) => `.globl main
main: mv s0, ra
${many(count, (index) => `call work${index}`)}
li a0, 0; jr s0
${many(count, (index) => `work${index}: li t0, 3\n1: add a0, a0, t0\naddi t0, t0, -1\nbnez t0, 1b\nret`)}
`;
const macros = (count) =>
  `main:\n${many(count, (index) => `#define STEP${index}(r) addi r, r, ${index % 100}\n#if ${index} % 2\nSTEP${index}(a0)\n#endif`)}\n`;
const description = (count) => `InstructionSet Many extends RV32I { instructions {
${many(
  count,
  (
    index,
  ) => `OP${index} { encoding: ${bits(index >> 3, 7)} :: rs2[4:0] :: rs1[4:0] :: ${bits(index & 7, 3)} :: rd[4:0] :: 7'b0001011;
  assembly: "{name(rd)}, {name(rs1)}, {name(rs2)}"; behavior: if (rd != 0) X[rd] = (unsigned<32>)(X[rs1] * ${index} + X[rs2]); }`,
)} } }`;
const field = (bit) => `<field><name>F${bit}</name><bitOffset>${bit}</bitOffset><bitWidth>1</bitWidth></field>`;
const register = (index) =>
  `<register><name>R${index}</name><addressOffset>${4 * index}</addressOffset><fields>${many(8, field)}</fields></register>`;
const peripheral = (index) =>
  `<peripheral><name>P${index}</name><baseAddress>${0x40000000 + 1024 * index}</baseAddress><registers>${many(20, register)}</registers></peripheral>`;
const svd = (count) =>
  `<device><name>Chip</name><size>32</size><peripherals>${many(count, peripheral)}</peripherals></device>`;

function command(...words) {
  timeProcess(process.execPath, [HARTBEAT, ...words]);
  return words.at(-1);
}

/** `write(name, text)` makes a file. Each input gives its file, and the words of a command that it completes. */
const built = (write, count, output) => command('asm', write('main.s', functions(count)), '-o', write(output, ''));
const INPUTS = {
  assembly: [2000, (write, count) => [write('main.s', functions(count)), 'asm', '-o', write('out.elf', '')]],
  preprocessor: [2000, (write, count) => [write('main.S', macros(count)), 'asm', '-o', write('out.elf', '')]],
  'ELF, DWARF': [
    2000,
    (write, count) => [built(write, count, 'main.elf'), 'profile', '--format', 'json', '-o', write('out.json', '')],
  ],
  'Intel HEX': [4000, (write, count) => [built(write, count, 'main.hex'), 'run', '--max-cycles', '1'], 124],
  disassembly: [1000, (write, count) => [built(write, count, 'main.bin'), 'disasm']],
  CoreDSL: [100, (write, count) => [write('many.core_desc', description(count)), 'header', '-o', write('out.h', '')]],
  SVD: [100, (write, count) => [write('chip.svd', svd(count)), 'run', PROGRAM, '--svd']],
  settings: [
    2000,
    (write, count) => {
      const settings = write('hartbeat.json', `{ "define": [${many(count, (index) => `"NAME${index}=1"`, ',')}] }`);
      return [settings, 'asm', write('main.S', 'main: ret\n'), '-o', write('out.elf', '')];
    },
  ],
  'saved profile': [
    1000,
    (write, count) => {
      const saved = command(
        'profile',
        built(write, count, 'main.elf'),
        '--format',
        'json',
        '-o',
        write('saved.json', ''),
      );
      return [saved, 'compare', saved];
    },
  ],
};

async function measure(name, count) {
  const [, prepare, status = 0] = INPUTS[name];
  const folder = join(SCRATCH, `${name} ${count}`);
  mkdirSync(folder);
  const write = (file, text) => {
    writeFileSync(join(folder, file), text);
    return join(folder, file);
  };
  const [input, ...words] = prepare(write, count);
  const last = input.endsWith('hartbeat.json') ? [] : [input];
  let megabytes = 0;
  const [seconds] = await medians(REPEATS, () => {
    const result = timeProcess(process.execPath, [...WITH_PEAK, ...words, ...last], status);
    megabytes = megabytesOf(result.stderr);
    return result.seconds;
  });
  return { seconds, megabytes, kilobytes: statSync(input).size / 1000 };
}

export async function benchmarkScaling() {
  console.log('\nGrowth is of what a process takes beyond one with next to no input.');
  row('input', ['usual kB', 's', '10 x: s', 'MB', 'time growth', 'MB growth']);
  let worst = 0;
  for (const [name, [count]] of Object.entries(INPUTS)) {
    const [least, usual, large] = [await measure(name, 1), await measure(name, count), await measure(name, 10 * count)];
    const growths = Object.entries(NOISE).map(
      ([key, noise]) => Math.max(noise, large[key] - least[key]) / Math.max(noise, usual[key] - least[key]),
    );
    worst = Math.max(worst, ...growths);
    row(name, [usual.kilobytes.toFixed(0), usual.seconds, large.seconds, large.megabytes.toFixed(0), ...growths]);
  }
  verdict(`the largest growth for ten times the input: ${worst.toFixed(1)} (about 10)`, worst <= MOST_GROWTH);
}
