/** `hartbeat trace` */

import { type Command, InvalidArgumentError, Option } from 'commander';
import { EVENT_KINDS, type EventKind, MODES, type Mode, PerfettoWriter, TextWriter, Tracer } from '../simulator';
import { counted } from '../simulator/support/format';
import { drive, isFailure, printSummary } from './drive';
import { ExitCode, isInterruption } from './exit-codes';
import { addCycleLimit, addMachineOptions, createMachine, type MachineFlags } from './machine-options';
import { checkResultFile, printNote, STDERR, STDOUT, write } from './output';
import { onWarning, sourcesOf } from './programs';
import { collect, parseCount } from './setting-options';
import { openStream } from './stream';

const WRITERS = { text: TextWriter, perfetto: PerfettoWriter };
/** Writing is slow, and Ctrl-C is seen only between runs of this many cycles. */
const QUANTUM = 1 << 15;

interface TraceFlags extends MachineFlags {
  readonly format: keyof typeof WRITERS;
  readonly output?: string;
  readonly fromCycle?: number;
  readonly maxCycles?: number;
  readonly events?: readonly EventKind[];
  readonly function?: readonly string[];
  readonly address?: readonly string[];
  readonly task?: readonly string[];
  readonly mode?: Mode;
}

export function addTraceCommand(program: Command): void {
  const command = program.command('trace').description('run firmware and list its instructions, accesses and traps');
  addCycleLimit(addMachineOptions(command))
    .option('--from-cycle <count>', 'run at full speed up to this cycle, and trace from there', parseCount)
    .option('--events <kinds>', `any of ${EVENT_KINDS.join(', ')}, or none, between commas`, parseEvents)
    .option('--function <name>', 'only what the code of this function does', collect)
    .option('--address <what>', 'only accesses to this variable, device, memory, address or FROM..TO', collect)
    .option('--task <name>', 'only this task', collect)
    .addOption(new Option('--mode <mode>', 'only this privilege mode').choices(MODES))
    .addOption(new Option('--format <format>', 'how to write it').choices(Object.keys(WRITERS)).default('text'))
    .option('-o, --output <file>', 'write the trace here, and leave standard output to the firmware')
    .action(trace);
}

async function trace(files: string[], flags: TraceFlags): Promise<void> {
  const { output, fromCycle = 0, events, mode, task: tasks } = flags;
  const machine = await createMachine(files, flags, { onOutput: (bytes) => write(output ? STDOUT : STDERR, bytes) });
  const { maxCycles } = flags;
  const filter = { events, functions: flags.function, addresses: flags.address, tasks, mode };
  const tracer = new Tracer(machine, filter, sourcesOf(machine.programs[0].file));
  if (output) checkResultFile(output, files);
  const stream = openStream(output);
  const writer = new WRITERS[flags.format](machine, stream.write);
  const from = {
    cycle: fromCycle,
    quantum: QUANTUM,
    reached: () => tracer.start(writer, { from: fromCycle, to: maxCycles }),
  };
  const stop = await drive(machine, maxCycles, { from, showsProgress: output !== undefined });
  tracer.end();
  stream.end();

  printSummary(machine, stop);
  const seen = [...tracer.tasksSeen].map((name) => `"${name}"`).join(', ') || 'none';
  for (const name of tasks ?? [])
    if (!tracer.tasksSeen.has(name)) onWarning(`no task "${name}" ran. Those that did: ${seen}`);
  printNote(`traced ${counted(tracer.count, 'event')}`);
  process.exit(isInterruption(stop) ? ExitCode.interrupted : Number(isFailure(stop)));
}

function parseEvents(text: string): EventKind[] {
  return (text === 'none' ? [] : text.split(',')).map((name) => {
    const kind = EVENT_KINDS.find((each) => each === name.trim());
    if (kind) return kind;
    throw new InvalidArgumentError(`The kinds are ${EVENT_KINDS.join(', ')}.`);
  });
}
