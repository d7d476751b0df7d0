/** An in-order pipeline that issues one instruction a cycle, as a core file describes it. */

import { customTiming } from './custom';
import type { CacheShape, Cost, InstructionTiming, Predictor, TimingModel, TimingState, Token } from './model';
import { DynamicPredictor, type PredictorSizes } from './predictor';
import type { Storage } from './routine';
import { stalls } from './stalls';
import { StateTable } from './states';

export interface PipelineParameters {
  readonly stages?: number;
  readonly forwarding?: boolean;
  /** An instruction waits for an earlier one that writes the same register. */
  readonly writeHazards?: boolean;
  /** By class, and over that by name. */
  readonly instructions?: Readonly<Record<string, InstructionTiming>>;
  readonly branches?: Partial<PredictorSizes> & {
    readonly penalty?: number;
    readonly jumpPenalty?: number;
    readonly predictor?: 'not-taken' | 'backward-taken' | 'dynamic';
  };
  readonly instructionCache?: CacheShape;
  readonly dataCache?: CacheShape;
}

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
/** The greatest number of steps in a division. */
const MOST_QUOTIENT_BITS = 31;

export class PipelineTiming implements TimingModel {
  readonly firstCounts = { cycle: 0, instret: 0 };
  readonly afterJump: TimingState;
  readonly trapCycles: number;
  readonly predictor: Predictor | undefined;
  readonly instructionCache: CacheShape | undefined;
  readonly dataCache: CacheShape | undefined;
  private readonly states = new StateTable<State>();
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
    const needed = state.results.length === 0 ? 0 : token.reads | (this.parameters.writeHazards ? token.writes : 0);
    const { unit } = this.timingOf(token);
    const longest = (waits: readonly (readonly [unknown, number, ...number[]])[]): number =>
      waits.reduce((most, [, cycles]) => Math.max(most, cycles), waitState);
    const { customReads = 0, customWrites = 0 } = token;
    const neededCustom = customReads | (this.parameters.writeHazards ? customWrites : 0);
    const awaited = [
      ...state.results.filter(([registers]) => registers & needed),
      ...state.customResults.filter(([registers]) => registers & neededCustom),
    ];
    const forLoad = longest(awaited.filter(([, , isLoad]) => isLoad));
    const cycles = longest([...awaited, ...state.units.filter(([name]) => name === unit)]);
    const next = this.states.numberOf({ ...after(state, cycles), isIssued: true });
    return {
      cycles,
      state: next,
      stalls: cycles > 0 ? stalls({ waitState, loadUse: forLoad - waitState }) : undefined,
    };
  }

  execute(number: TimingState, token: Token, taken: boolean, operand: number, isMispredicted = false): Cost {
    const { cycles: least, cyclesPerStep, latency, interval, unit } = this.timingOf(token);
    const branch = this.penaltyFor(token, taken, isMispredicted);
    const steps = token.class === 'divide' ? Math.min(operand >> 2, MOST_QUOTIENT_BITS) : operand;
    const cycles = least + branch + cyclesPerStep * steps;
    const cost = { cycles, stalls: branch > 0 ? stalls({ branch }) : undefined };
    // Nothing is carried into or out of a call, so that a function can be translated by itself.
    const { linksIn, through } = token.flow;
    if (taken && (linksIn !== undefined || through !== undefined || token.directTarget === undefined)) {
      return { ...cost, state: this.afterJump };
    }
    const { results, customResults, units } = this.states.at(number);
    const isLoad = token.class === 'load' || token.class === 'atomic';
    const withResult = (earlier: State['results'], writes = 0): State['results'] => [
      ...earlier.map(([set, wait, kind]) => [set & ~writes, wait, kind] as const),
      [writes, latency, Number(isLoad)],
    ];
    const started: State = {
      results: withResult(results, token.writes),
      customResults: withResult(customResults, token.customWrites),
      units: [...units, [unit, interval]],
      isIssued: false,
    };
    // Steps hold up the whole pipeline, so they change no state.
    return { ...cost, state: this.states.numberOf(after(started, least + branch)) };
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
    const own = Object.hasOwn(instructions, token.name) ? instructions[token.name] : undefined;
    const given = { ...instructions[token.class], ...instructions[kind], ...own };
    const { cycles = Math.max(1, token.accesses), cyclesPerStep = 0, latency = 1, interval = 1 } = given;
    const unit = given.unit ?? (own?.interval ? token.name : token.class);
    return { cycles, cyclesPerStep, latency: Math.max(latency, cycles - 1 + this.leastLatency), interval, unit };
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
