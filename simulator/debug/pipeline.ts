/** Replays the instructions around a stop, and looks a few ahead, to see where each of their cycles goes. */

import type { Observer } from '../engine/interpreter/interpreter';
import type { Predecoded } from '../engine/predecoded';
import { causeName, type Trap } from '../hart/causes';
import type { Hart } from '../hart/hart';
import { disassemble } from '../isa/disassemble';
import { ABI_NAMES } from '../isa/register-names';
import { locate, namingFor } from '../machine/location';
import type { Machine } from '../machine/machine';
import type { System } from '../machine/system';
import type { Cost } from '../timing/model';
import { allReasons, type StallReason, stalls } from '../timing/stalls';
import type { Debugger } from './debugger';
import type { Pipeline, PipelineRow, Segment } from './pipeline-rows';

const BEHIND = 24;
const AHEAD = 8;
/** Traps and sleeps retire nothing, and could otherwise go on for ever. */
const MOST_ROWS = 4 * (BEHIND + AHEAD);

interface Row {
  readonly subject: Predecoded | Trap;
  readonly address: number;
  readonly cycle: number;
  readonly segments: Segment[];
  hasStarted: boolean;
}

/** Of the selected hart. The machine is left as it was, and the firmware prints nothing. */
export function pipelineAround({ machine, history }: Debugger): Pipeline {
  const { system, hartId, cycles: now } = machine;
  const { engine, console, hart, moment } = system;
  const { retired } = hart;
  const recorder = new Recorder(system, hart);
  history.snapshots.take();
  console.isMuted = true;
  try {
    // One more than is shown, since the wait before the first cannot be seen.
    Array.from(history.seekInstruction(Math.max(0, retired - BEHIND - 1), hartId));
    const isFromStart = hart.retired === 0;
    engine.observe(recorder);
    while (system.moment < moment && history.replay({ maxMoment: moment }));
    const { done } = recorder;
    for (let step = 0; step < 4 * AHEAD && hart.retired < retired + AHEAD; step++) {
      if (!history.replay({ quantum: 1, hartId })) break;
    }
    const first = Math.max(isFromStart ? 0 : 1, recorder.rows.length - MOST_ROWS);
    // An instruction that ended the run, or could not start, took no time. It can only be the last.
    const shown = recorder.rows
      .slice(first)
      .filter((row) => row.hasStarted && (row.segments.length > 0 || 'isInterrupt' in row.subject));
    const rows = shown.map((row) => describe(machine, row, first));
    return { core: machine.core.name, cycle: now, rows, next: Math.max(0, done - first) };
  } finally {
    engine.observe(undefined);
    Array.from(history.seekMoment(moment));
    machine.hartId = hartId;
    console.isMuted = false;
  }
}

function describe(machine: Machine, { subject, address, cycle, segments }: Row, first: number): PipelineRow {
  const { function: within, line } = locate(machine, address);
  const isTrap = 'isInterrupt' in subject;
  return {
    address,
    text: isTrap ? causeName(subject) : disassemble(subject, namingFor(machine)).replace(/0x\w+ <(.*)>$/s, '$1'),
    isTrap,
    function: within?.name,
    file: line?.file,
    line: line?.line,
    cycle,
    segments: segments.map(({ cause = -1, ...rest }) => (cause >= first ? { ...rest, cause: cause - first } : rest)),
  };
}

class Recorder implements Observer {
  readonly rows: Row[] = [];
  private open: Row | undefined;

  constructor(
    private readonly system: System,
    private readonly hart: Hart,
  ) {}

  /** The number of rows that are complete. */
  get done(): number {
    return this.rows.length - Number(this.open !== undefined);
  }

  starting(instruction: Predecoded): void {
    this.rowOf(instruction).hasStarted = true;
  }

  charged(instruction: Predecoded, cost: Cost): void {
    const row = this.open ?? this.rowOf(instruction);
    const { subject, segments, hasStarted } = row;
    const isTrap = 'isInterrupt' in subject;
    const runs = hasStarted && !isTrap && !cost.stalls?.sleep && !segments.some(({ kind }) => kind === 'run');
    if (runs) segments.push({ kind: 'run', cycles: 1 });
    const reasons = allReasons(cost.cycles, Number(runs), cost.stalls ?? stalls({}));
    for (const [kind, cycles] of Object.entries(reasons) as [StallReason, number][]) {
      const last = segments.at(-1);
      if (cycles === 0) continue;
      if (kind === 'sleep' && last?.kind === kind) segments.splice(-1, 1, { ...last, cycles: last.cycles + cycles });
      else segments.push({ kind, cycles, ...(!hasStarted && { isWait: true, ...this.blame(kind, instruction) }) });
    }
    if (isTrap) this.open = undefined;
  }

  retired(): void {
    this.open = undefined;
  }

  /** The trap takes the place of the instruction that was about to run, and with it the wait for that. */
  trapping(trap: Trap): void {
    const { pc, id } = this.hart;
    const cycles = this.system.timeOf(id);
    const { cycle = cycles, segments = [] } = (this.open && this.rows.pop()) ?? {};
    this.open = { subject: trap, address: pc, cycle, segments, hasStarted: true };
    this.rows.push(this.open);
  }

  private rowOf(instruction: Predecoded): Row {
    if (!this.open) {
      const { address } = instruction;
      this.open = {
        subject: instruction,
        address,
        cycle: this.system.timeOf(this.hart.id),
        segments: [],
        hasStarted: false,
      };
      this.rows.push(this.open);
    }
    return this.open;
  }

  /** A wait is for the last writer of a register, for the last user of a unit, or for the instruction just before. */
  private blame(kind: StallReason, waiting: Predecoded): Pick<Segment, 'cause' | 'register'> {
    const previous = this.rows.length - 2;
    if (kind === 'cacheMiss' || kind === 'waitState') return {};
    if (kind === 'branch' || kind === 'sleep') return { cause: previous };
    const isSlow = ({ class: name, loads }: Predecoded): boolean =>
      kind === 'loadUse' ? loads > 0 : /^(multiply|divide|csr|custom)/.test(name);
    let needed = waiting.reads | waiting.writes;
    let fallback: Pick<Segment, 'cause' | 'register'> | undefined;
    for (let cause = previous; cause >= 0 && cause > previous - BEHIND; cause--) {
      const { subject } = this.rows[cause];
      if ('isInterrupt' in subject) break;
      const awaited = subject.writes & needed;
      const found = { cause, register: awaited ? ABI_NAMES[31 - Math.clz32(awaited)] : undefined };
      if (isSlow(subject) && (awaited || (kind === 'busyUnit' && subject.class === waiting.class))) return found;
      if (awaited & waiting.reads) fallback ??= found;
      if (subject.class === 'jump' || subject.flow.through !== undefined) break;
      needed &= ~subject.writes;
    }
    return fallback ?? { cause: previous };
  }
}
