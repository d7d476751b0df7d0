import { readFileSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { Firmware, Machine } from '../../simulator';
import {
  bitsOf,
  callStack,
  Debugger,
  globalsOf,
  localsOf,
  partsOf,
  variableValue,
  withoutReference,
} from '../../simulator/debug';
import { decodeFloat } from '../../simulator/debug/values/floats';
import { scratchFolder } from '../support/command';
import { finish, fixture, ROOT } from '../support/run';
import { COMMON, compile, gnu, tool } from '../support/tools';

const scratch = scratchFolder();

/** What GDB sees on QEMU at every instruction from the start of main to its end. */
function recordWithGdb(program, xlen) {
  const qemu = `qemu-system-riscv${xlen} -M virt -bios none -display none -serial none -monitor none -S -gdb stdio -kernel '${program}'`;
  rmSync(scratch('record.json'), { force: true });
  const commands = ['-ex', `target remote | exec ${qemu}`, '-x', `${ROOT}test/support/gdb-record.py`];
  tool('gdb-multiarch', ['-batch', '-nx', program, ...commands], {
    env: { ...process.env, RECORD: scratch('record.json') },
    timeout: 170_000,
  });
  return JSON.parse(readFileSync(scratch('record.json'), 'utf8'));
}

/** As in gdb-record.py. */
function leaves(session, given) {
  try {
    const value = withoutReference(session, given());
    const { kind, size } = value.type;
    if (kind === 'array' || kind === 'structure') {
      const parts = partsOf(session, value, 0, kind === 'array' ? 8 : undefined);
      const isVirtualBase = (index) => kind === 'structure' && typeof value.type.members()[index].offset !== 'number';
      return parts.flatMap((part, index) => (isVirtualBase(index) ? [] : leaves(session, part.value)));
    }
    // Where only the low word of a 64-bit value is left, Hartbeat shows none of it and GDB takes the rest for zero.
    const bits =
      bitsOf(value) ?? (size === 8 && session.machine.xlen === 32 ? value.storage.read(value.position, 32) : undefined);
    return [bits === undefined ? 'optimized out' : kind === 'float' ? decodeFloat(bits, size) : String(bits)];
  } catch (error) {
    return [/optimized out/.test(error.message) ? 'optimized out' : 'error'];
  }
}

const TARGETS = {
  rv64gc: ['-march=rv64gc', '-mabi=lp64d', '-mcmodel=medany'],
  rv32imafdc: ['-march=rv32imafdc', '-mabi=ilp32d'],
};

function build(compiler, source, target, flags) {
  const output = scratch('program.elf');
  if (!TARGETS[target]) return compile(compiler, [source], output, flags);
  const words = [
    ...TARGETS[target],
    '-g',
    '-nostdlib',
    ...flags,
    `-Wl,-T,${COMMON}/virt.ld`,
    `${COMMON}/start.S`,
    source,
    '-o',
    output,
  ];
  if (compiler === 'gcc') gnu('gcc', ['-misa-spec=2.2', '-ffreestanding', ...words]);
  else
    tool('clang', [
      `--target=riscv${target.slice(2, 4)}-unknown-elf`,
      '-fuse-ld=lld',
      '-mno-relax',
      '-nostdlibinc',
      ...words,
    ]);
  return output;
}

const BUILDS = [
  ...['values.c', 'classes.cpp'].flatMap((source) =>
    ['gcc', 'clang'].flatMap((compiler) =>
      ['-O0 -gdwarf-5', '-O2 -gdwarf-5', '-O2 -gdwarf-4'].map((flags) => [source, 'rv32imac', compiler, flags]),
    ),
  ),
  ['values.c', 'rv64gc', 'gcc', '-O2 -gdwarf-4'],
  ['values.c', 'rv64gc', 'clang', '-O2 -gdwarf-5'],
  ['classes.cpp', 'rv64gc', 'gcc', '-O0 -gdwarf-5'],
  ...Object.keys(TARGETS).flatMap((target) =>
    ['gcc', 'clang'].map((compiler) => ['floats.c', target, compiler, '-O2 -gdwarf-5']),
  ),
];

test.each(BUILDS)(
  '%s for %s from %s %s has the frames and values that GDB sees on QEMU',
  (source, target, compiler, flags) => {
    const language = source.endsWith('.cpp') ? ['-fno-exceptions', '-fno-rtti'] : [];
    const program = build(compiler, fixture(`programs/${source}`), target, [...flags.split(' '), ...language]);
    const stops = recordWithGdb(program, target.slice(2, 4));
    const firmware = Firmware.read(program);
    const warnings = [];
    firmware.onWarning = (warning) => warnings.push(warning);
    const session = new Debugger(new Machine([firmware], { reversible: true }));
    finish(session.run({ goal: { addresses: [stops[0].pc] } }));

    const differences = [];
    let compared = 0;
    let lastCallers = [];
    const compare = (what, ours, theirs) => {
      compared++;
      if (JSON.stringify(ours) !== JSON.stringify(theirs))
        differences.push(`${session.machine.pc.toString(16)} ${what}: ${ours}, and in GDB ${theirs}`);
    };
    const compareValues = (frame, entries, recorded) => {
      for (const [name, values] of Object.entries(recorded)) {
        const entry = entries.findLast((each) => each.qualifiedName === name || each.name === name);
        const theirs = values.map((text) => (/^-?[\d.]+e|\./.test(text) ? Number(text) : text));
        const ours = entry ? leaves(session, () => variableValue(frame, entry)) : ['nothing'];
        // With the place or the length of a variable-length array gone, GDB fails or makes up one element.
        const isGone = name === 'values' && theirs.length === 1 && ours.every((leaf) => leaf === 'optimized out');
        // If one member needs an entry value that is not known, GDB gives up the others too.
        if (name === 'sample' && ours.includes('optimized out') && theirs.every((leaf) => leaf === 'optimized out'))
          continue;
        // GDB fails on a class with virtual bases until it has been constructed.
        if (!isGone && !(name === 'diamond' && theirs.includes('error')))
          compare(`${frame.name}: ${name}`, ours, theirs);
      }
    };
    for (const { pc, frames: recorded, globals } of stops) {
      expect(session.machine.pc).toBe(pc);
      session.hiddenCalls = 0;
      const frames = callStack(session).first(100).slice(0, -1);
      // Where GDB cannot be asked, the callers must still be those of the instruction before.
      const callers = frames.filter(({ physical }) => physical.isCalling).map(({ physical }) => physical.pc);
      if (!recorded) compare('callers in an epilogue', callers, lastCallers);
      lastCallers = callers;
      if (!recorded) {
        finish(session.advance());
        continue;
      }
      const plain = (name) =>
        name
          .replace(/<.*>|\(.*/g, '')
          .split('::')
          .at(-1);
      compare(
        'frames',
        frames.map(({ name, line }) => `${plain(name)} ${basename(line?.file ?? '')}:${line?.line}`),
        recorded.map(({ name, file, line }) => `${plain(name)} ${file}:${line}`),
      );
      if (frames.length === recorded.length)
        frames.forEach((frame, index) => void compareValues(frame, localsOf(frame), recorded[index].values));
      if (globals) compareValues(frames[0], globalsOf(frames[0].entry.unit), globals);
      finish(session.advance());
    }
    expect([differences.slice(0, 20), warnings]).toEqual([[], []]);
    expect(compared).toBeGreaterThan(500);
  },
);
