/**
 * Does the work of a whole function while the hart's time stands still, as an accelerator in its place would. It has an
 * interpreter and a translator of its own, so that none of that work reaches the hart's timing state or its profile.
 */

import { Clock } from '../board/clock';
import { RA, SP } from '../isa/register-names';
import { InputError } from '../support/errors';
import { grouped, hex } from '../support/format';
import { idealTiming } from '../timing/ideal';
import { DEFAULT_TLBS } from '../timing/tlb-shape';
import { Interpreter, type InterpreterParts } from './interpreter/interpreter';
import { MMU_BYTES, Mmu } from './memory/mmu';
import { LARGEST_UNBOXED } from './predecoded';
import { WORKSPACE_BYTES } from './translator/runtime/workspace';
import { Translator, type TranslatorOptions } from './translator/translator';

export const STAND_IN_BYTES = WORKSPACE_BYTES + MMU_BYTES;

/**
 * In instructions, roughly: the limit for one call, and the interval between checks of whether the run has been ended.
 */
const [LONGEST_CALL, CHECK_INTERVAL] = [200_000_000, 1_000_000];

type Parts = Pick<
  InterpreterParts,
  'hart' | 'csrs' | 'bus' | 'shadow' | 'mmu' | 'dirtyPages' | 'allowsMisaligned' | 'storingAt'
>;

export class StandIn {
  private readonly clock = new Clock(1);
  private readonly interpreter: Interpreter;
  private readonly translator: Translator | undefined;
  private entry = 0;

  constructor(
    private readonly parts: Parts,
    translation: TranslatorOptions | undefined,
    private readonly isHalted: () => boolean,
  ) {
    const { hart, bus, shadow } = parts;
    // The stand-in's own MMU is never told of a change, and so stays off.
    const { onRemap } = hart;
    const mmu = new Mmu(hart, bus, shadow, DEFAULT_TLBS, undefined);
    hart.onRemap = onRemap;
    const caches = { instructions: undefined, data: undefined };
    const own = { ...parts, mmu, caches, clock: this.clock, timing: idealTiming(undefined) };
    this.interpreter = new Interpreter({
      ...own,
      bypassesSoftTlb: false,
      mayAccessDevice: undefined,
      ledger: undefined,
      staleCode: undefined,
      tallies: undefined,
      onWatchpoint: () => false,
      onException: ({ address }) => this.refuse(`it traps or calls the host, at ${hex(address)}`),
    });
    this.interpreter.code.firstCountdown = LARGEST_UNBOXED;
    this.translator =
      translation &&
      new Translator(
        { ...own, interpreter: this.interpreter, isProfiled: false },
        { ...translation, onTraced: undefined },
      );
  }

  /** The hart is at the function's first instruction, and is left there. Returns the address that it returns to. */
  call(): number {
    const { clock, interpreter } = this;
    const { hart, mmu } = this.parts;
    const { pc, retired } = hart;
    const [back, sp] = [hart.readRegister(RA), hart.readRegister(SP)];
    const limit = clock.now + LONGEST_CALL;
    this.entry = pc;
    interpreter.code.setBreakpoint(back, true);
    interpreter.issueAtPc().startsFunction = true;
    do {
      if (mmu.isOn || mmu.guards.exist) this.refuse('it runs while memory is paged or protected');
      if (clock.now > limit)
        this.refuse(`it has not returned after ${grouped(LONGEST_CALL)} instructions. Time stands still within it`);
      this.advance();
      if (hart.isWaiting) this.refuse('it waits for an interrupt');
    } while ((hart.pc !== back || hart.readRegister(SP) < sp) && !this.isHalted());
    hart.pc = pc;
    hart.retired = retired;
    return back;
  }

  private advance(): void {
    const { clock, interpreter, translator } = this;
    const instruction = interpreter.issueAtPc();
    clock.horizon = clock.now + CHECK_INTERVAL;
    if (instruction.countdown === 0 && !instruction.isBreakpoint) {
      if (!translator) instruction.countdown = LARGEST_UNBOXED;
      else if (translator.run(instruction)) return;
    }
    interpreter.run(instruction);
  }

  private refuse(reason: string): never {
    throw new InputError(`the function at ${hex(this.entry)} cannot be given a price: ${reason}`);
  }
}
