/** Steps from a frame to the one that called it or that its trap interrupted. */

import type { FrameRules, Rule } from '../../firmware/dwarf/call-frames';
import { evaluateBits, evaluateNumber, FIRST_FLOAT } from '../../firmware/dwarf/expression';
import { RA, SP } from '../../isa/register-names';
import { wrapAddress } from '../../support/address';
import type { Debugger } from '../debugger';
import { unwindByAnalysis, unwindEpilogue } from './code-analysis';
import {
  addressIn,
  interruptedFrame,
  lookupAddress,
  type PhysicalFrame,
  type Registers,
  type Slot,
  savedSlot,
  slotHolding,
  surroundingsOf,
} from './physical-frame';

/** Also sets the frame's `cfa`. */
export function unwind(session: Debugger, frame: PhysicalFrame): PhysicalFrame | undefined {
  const { view } = frame;
  const program = session.programAt(lookupAddress(frame));
  const rules = program.callFrames.rulesAt(lookupAddress(frame), view.xlen);
  // After a jump to where there is no code, the registers are those of the call.
  const isAstray = !frame.isCalling && !view.instructionAt(frame.pc).definition && !rules;
  const leaving = rules && !frame.isCalling ? unwindEpilogue(session, frame) : undefined;
  const registers = rules
    ? (leaving ?? program.tolerate(() => unwindByRules(frame, rules, program.usesDoubles ? 8 : 4)))
    : (unwindByAnalysis(session, frame) ?? (isAstray ? frame.registers : undefined));
  frame.cfa = addressIn(registers?.[SP]);
  const pc = addressIn(registers?.[rules?.returnColumn ?? RA]);
  const stack = addressIn(frame.registers[SP]) ?? 0;
  const isCall = (address: number): boolean =>
    [2, 4].some((size) => {
      const instruction = view.instructionAt(address - size);
      return instruction.size === size && instruction.flow.linksIn !== undefined;
    });
  const isSound =
    registers &&
    pc !== undefined &&
    frame.cfa !== undefined &&
    view.hasMemory(pc, 2) &&
    (frame.cfa > stack || (frame.cfa === stack && !frame.isCalling)) &&
    isCall(pc);

  const { within } = frame;
  const interrupted = within && interruptedFrame(within, view);
  // A handler has no caller. It either seems to have none, or seems to have that of the code which it interrupted.
  if (
    interrupted &&
    (!isSound || (pc === addressIn(interrupted.registers[RA]) && frame.cfa === addressIn(interrupted.registers[SP])))
  )
    return interrupted;
  return isSound ? { pc, isCalling: true, registers, view, within } : undefined;
}

/** The rules do not say how much of a floating-point register is saved. `floatSize` is what the ABI keeps. */
function unwindByRules(frame: PhysicalFrame, rules: FrameRules, floatSize: number): Registers | undefined {
  const { view } = frame;
  const around = surroundingsOf(frame);
  const base = rules.cfa.expression
    ? evaluateNumber(rules.cfa.expression, undefined, around)
    : addressIn(frame.registers[rules.cfa.register]);
  if (base === undefined) return undefined;
  const cfa = wrapAddress(base + (rules.cfa.expression ? 0 : rules.cfa.offset), view.xlen);
  const savedAt = (number: number, address: number | undefined): Slot | undefined =>
    address === undefined
      ? undefined
      : savedSlot(view, number, address, number < FIRST_FLOAT ? view.xlen / 8 : floatSize);
  const apply = (rule: Rule, number: number, own: Slot | undefined): Slot | undefined => {
    switch (rule.kind) {
      case 'undefined':
        return undefined;
      case 'same':
        return own;
      case 'saved':
        return savedAt(number, wrapAddress(cfa + rule.offset, view.xlen));
      case 'value':
        return slotHolding(view, cfa + rule.offset);
      case 'register':
        return frame.registers[rule.number];
      case 'savedAt':
        return savedAt(number, evaluateNumber(rule.expression, undefined, around, cfa));
      case 'valueOf': {
        const bits = evaluateBits(rule.expression, undefined, around, cfa);
        return bits === undefined ? undefined : { bits };
      }
    }
  };
  return frame.registers.map((own, number) =>
    apply(
      rules.registers.get(number) ?? (number === SP ? { kind: 'value', offset: 0 } : { kind: 'same' }),
      number,
      own,
    ),
  );
}
