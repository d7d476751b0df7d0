/** An in-order pipeline that issues one instruction a cycle, as a core file describes it. */

import { customTiming } from './custom';
import type { Cost, Predictor, TimingModel, TimingState, Token } from './model';
import { DynamicPredictor } from './predictor';
import type { Storage } from './routine';
import type { CacheShape, InstructionTiming, PipelineParameters } from './settings';
import { stalls } from './stalls';
import { StateTable } from './states';

/** What is not ready, and for how many more cycles. */
interface State {
  /** Each is a set of registers, its cycles, and 1 if a load writes it. */
  readonly results: readonly (readonly [number, number, number])[];
  readonly customResults: State['results'];
  readonly units: readonly (readonly [string, number])[];
  /** The wait for a fetch has been charged. */
  readonly isIssued: boolean;
}

const IDLE: State = { results: [], customResults: [], units: [], isIssued: false };

export class PipelineTiming implements TimingModel {
  readonly firstCounts = { cycle: 0, instret: 0 };
  readonly afterJump: TimingState;
  readonly trapCycles: number;
  readonly predictor: Predictor | undefined;
  readonly instructionCache: CacheShape | undefined;
  readonly dataCache: CacheShape | undefined;
  private readonly states = new StateTable<State>();
  /** Of the standard instructions, by name and by what else they depend on. */
  private readonly timings = new Map<string, Required<InstructionTiming>>();
  private readonly penalty: number;
  /** Without forwarding, a result is written in the last stage and read in the second. */
  private readonly leastLatency: number;

  constructor(
    private readonly parameters: PipelineParameters,
    storage: Storage,
  ) {
    const { stages = 5, forwarding = true, branches = {} } = parameters;
    const { predictor, targets = 16, counters = 64, returns = 0 } = branches;
    this.afterJump = this.states.numberOf(IDLE);
    this.trapCycles = stages;
    this.penalty = branches.penalty ?? Math.ceil((stages - 1) / 2);
    this.leastLatency = forwarding ? 1 : stages - 2;
    this.predictor =
      predictor === 'dynamic' ? new DynamicPredictor({ targets, counters, returns }, storage) : undefined;
    this.instructionCache = parameters.instructionCache;
    this.dataCache = parameters.dataCache;
  }

  issue(number: TimingState, token: Token): Cost {
    const state = this.states.at(number);
    if (state.isIssued) return { cycles: 0, state: number };
    const startsWord = token.size === 4 || (token.address & 2) === 0;
    const waitState = startsWord && !this.instructionCache ? token.fetchWait : 0;
    const { writeHazards } = this.parameters;
    let forLoad = waitState;
    let cycles = waitState;
    const waitFor = (results: State['results'], needed: number): void => {
      for (const [registers, wait, isLoad] of results) {
        if (registers & needed) cycles = Math.max(cycles, wait);
        if (registers & needed && isLoad) forLoad = Math.max(forLoad, wait);
      }
    };
    if (state.results.length > 0) waitFor(state.results, token.reads | (writeHazards ? token.writes : 0));
    waitFor(state.customResults, (token.customReads ?? 0) | (writeHazards ? (token.customWrites ?? 0) : 0));
    for (const [unit, wait] of state.units) if (unit === this.timingOf(token).unit) cycles = Math.max(cycles, wait);
    const next = this.states.following(number, cycles, () => ({ ...after(state, cycles), isIssued: true }));
    return {
      cycles,
      state: next,
      stalls: cycles > 0 ? stalls({ waitState, loadUse: forLoad - waitState }) : undefined,
    };
  }

  execute(number: TimingState, token: Token, taken: boolean, operand: number, isMispredicted = false): Cost {
    const { cycles: least, cyclesPerStep, latency, interval, unit } = this.timingOf(token);
    const branch = this.penaltyFor(token, taken, isMispredicted);
    const steps = token.class === 'divide' ? Math.min(operand >> 2, (token.xlen ?? 32) - 1) : operand;
    const cycles = least + branch + cyclesPerStep * steps;
    const reasons = branch > 0 ? stalls({ branch }) : undefined;
    // Nothing is carried into or out of a call, so that a function can be translated by itself.
    const flow = taken ? token.flow : undefined;
    if (flow && (flow.linksIn !== undefined || flow.through !== undefined || token.directTarget === undefined)) {
      return { cycles, state: this.afterJump, stalls: reasons };
    }
    // Steps hold up the whole pipeline, so they change no state.
    const passed = least + branch;
    const isLoad = Number(token.class === 'load' || token.class === 'atomic');
    const { results, customResults, units } = this.states.at(number);
    const isQuick = latency <= passed && interval <= passed && results.length + customResults.length === 0;
    const event = isQuick
      ? -passed
      : `${passed} ${token.writes} ${token.customWrites} ${latency} ${isLoad} ${interval} ${unit}`;
    const state = this.states.following(number, event, () => {
      const withResult = (earlier: State['results'], writes = 0): State['results'] => [
        ...earlier.map(([set, wait, kind]) => [set & ~writes, wait, kind] as const),
        [writes, latency, isLoad],
      ];
      const started: State = {
        results: withResult(results, token.writes),
        customResults: withResult(customResults, token.customWrites),
        units: [...units, [unit, interval]],
        isIssued: false,
      };
      return after(started, passed);
    });
    return { cycles, state, stalls: reasons };
  }

  private timingOf(token: Token): Required<InstructionTiming> {
    const { instructions = {} } = this.parameters;
    if (token.custom) {
      const custom = customTiming(token, instructions);
      // What it loads comes as late as any load's result.
      const ofLoad = token.class === 'load' ? (instructions.load?.latency ?? 1) : 1;
      return { ...custom, latency: Math.max(custom.latency, custom.cycles - 1 + Math.max(ofLoad, this.leastLatency)) };
    }
    const kind = token.class === 'csr' && writesCsr(token.word) ? 'csr_write' : token.class;
    const key = kind === token.class && token.accesses < 2 ? token.name : `${token.name} ${kind} ${token.accesses}`;
    const known = this.timings.get(key);
    if (known) return known;
    const own = Object.hasOwn(instructions, token.name) ? instructions[token.name] : undefined;
    const given = { ...instructions[token.class], ...instructions[kind], ...own };
    const { cycles = Math.max(1, token.accesses), cyclesPerStep = 0, latency = 1, interval = 1 } = given;
    const unit = given.unit ?? (own?.interval ? token.name : token.class);
    const timing = {
      cycles,
      cyclesPerStep,
      latency: Math.max(latency, cycles - 1 + this.leastLatency),
      interval,
      unit,
    };
    this.timings.set(key, timing);
    return timing;
  }

  private penaltyFor(token: Token, taken: boolean, isMispredicted: boolean): number {
    const { penalty } = this;
    const { jumpPenalty = penalty, predictor } = this.parameters.branches ?? {};
    if (token.class === 'system') return taken ? this.trapCycles - 1 : 0;
    if (token.class !== 'branch' && !taken) return 0;
    if (this.predictor && /^(branch|jump)/.test(token.class)) return isMispredicted ? penalty : 0;
    const isExpected =
      token.class === 'jump' || (predictor === 'backward-taken' && (token.directTarget ?? Infinity) <= token.address);
    return taken !== isExpected ? penalty : taken ? jumpPenalty : 0;
  }
}

function after({ results, customResults, units, isIssued }: State, cycles: number): State {
  const pending = (all: State['results']): State['results'] =>
    all.flatMap(([set, wait, isLoad]) => (set !== 0 && wait > cycles ? [[set, wait - cycles, isLoad] as const] : []));
  return {
    results: pending(results),
    customResults: pending(customResults),
    units: units.flatMap(([name, wait]) => (wait > cycles ? [[name, wait - cycles] as const] : [])),
    isIssued,
  };
}

/** `csrrw`, or `csrrs` and `csrrc` with bits to change. */
function writesCsr(word: number): boolean {
  return ((word >> 12) & 3) === 1 || ((word >> 15) & 31) !== 0;
}
