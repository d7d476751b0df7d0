/**
 * The innermost frame at one address, which shows the hart as it is each time that it comes there. What the debug
 * information says about the address is looked up once, and the stack is unwound only for what needs the caller.
 */

import { FIRST_FLOAT } from '../../firmware/dwarf/expression';
import { SP } from '../../isa/register-names';
import { wrapAddress } from '../../support/address';
import type { Debugger } from '../debugger';
import { CallStack, type Frame } from './call-stack';
import { addressIn, type PhysicalFrame, presentFrame, type Slot } from './physical-frame';

class LiveStack extends CallStack {
  constructor(
    session: Debugger,
    private readonly hidden: number | undefined,
  ) {
    super(session, undefined, hidden);
  }

  override first(count: number): Frame[] {
    return new CallStack(this.session, presentFrame(this.session), this.hidden).first(count);
  }
}

/** `frame` is the innermost one of the selected hart. The result may be used whenever that hart is selected and at this `pc`. */
export function liveFrame(frame: Frame): Frame {
  const { session } = frame.stack;
  const { pc, view } = frame.physical;
  const stack = new LiveStack(session, session.hiddenCalls);
  const registers = frame.physical.registers.map(
    (_, register): Slot => ({
      get bits(): bigint {
        return view.readRegister(register);
      },
      home: { register },
    }),
  );
  const findCfa = cfaByRule(frame) ?? ((): number | undefined => stack.first(1)[0].physical.cfa);
  const physical: PhysicalFrame = {
    pc,
    isCalling: false,
    registers,
    view,
    get within() {
      return session.traps.innermost;
    },
    get cfa() {
      return findCfa();
    },
  };
  return { ...frame, stack, physical };
}

/** Absent unless the rule is a register plus an offset, and unwinding has come to the same. In an epilogue it may not. */
function cfaByRule({ program, physical }: Frame): (() => number) | undefined {
  const { pc, view, cfa, registers } = physical;
  const rules = program.callFrames.rulesAt(pc, view.xlen);
  if (!rules || rules.cfa.expression || rules.registers.has(SP)) return undefined;
  const { register, offset } = rules.cfa;
  if (register >= FIRST_FLOAT || addressIn(registers[register]) === undefined) return undefined;
  const byRule = (): number => wrapAddress(view.processor.hart.readRegister(register) + offset, view.xlen);
  return byRule() === cfa ? byRule : undefined;
}
