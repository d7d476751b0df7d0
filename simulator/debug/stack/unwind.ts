/** Steps from a frame to the one that called it or that its trap interrupted. */

import type { FrameRules, Rule } from '../../firmware/dwarf/call-frames';
import { evaluateNumber } from '../../firmware/dwarf/expression';
import { RA, SP } from '../../isa/register-names';
import type { Debugger } from '../debugger';
import { unwindByAnalysis, unwindEpilogue } from './code-analysis';
import {
  interruptedFrame,
  lookupAddress,
  type PhysicalFrame,
  type Registers,
  type Slot,
  surroundingsOf,
} from './physical-frame';

/** Also sets the frame's `cfa`. */
export function unwind(session: Debugger, frame: PhysicalFrame): PhysicalFrame | undefined {
  const { program, machine } = session;
  const { bus, engine } = machine.system;
  const rules = program.callFrames.rulesAt(lookupAddress(frame));
  // After a jump to where there is no code, the registers are those of the call.
  const isAstray = !frame.isCalling && !engine.interpreter.code.peek(frame.pc).definition && !rules;
  const leaving = rules && !frame.isCalling ? unwindEpilogue(session, frame) : undefined;
  const registers = rules
    ? (leaving ?? program.tolerate(() => unwindByRules(session, frame, rules)))
    : (unwindByAnalysis(session, frame) ?? (isAstray ? frame.registers : undefined));
  frame.cfa = registers?.[SP]?.value;
  const pc = registers?.[rules?.returnColumn ?? RA]?.value;
  const stack = frame.registers[SP]?.value ?? 0;
  const isCall = (address: number): boolean =>
    [2, 4].some((size) => {
      const instruction = engine.interpreter.code.peek(address - size);
      return instruction.size === size && instruction.flow.linksIn !== undefined;
    });
  const isSound =
    registers &&
    pc !== undefined &&
    frame.cfa !== undefined &&
    bus.memoryAt(pc, 2) !== undefined &&
    (frame.cfa > stack || (frame.cfa === stack && !frame.isCalling)) &&
    isCall(pc);

  const { within } = frame;
  // A handler has no caller. It either seems to have none, or seems to have that of the code which it interrupted.
  if (within && (!isSound || (pc === within.registers[RA] && frame.cfa === within.registers[SP])))
    return interruptedFrame(within);
  return isSound ? { pc, isCalling: true, registers, within } : undefined;
}

function unwindByRules(session: Debugger, frame: PhysicalFrame, rules: FrameRules): Registers | undefined {
  const around = surroundingsOf(session, frame);
  const base = rules.cfa.expression
    ? evaluateNumber(rules.cfa.expression, undefined, around)
    : around.register(rules.cfa.register);
  if (base === undefined) return undefined;
  const cfa = (base + (rules.cfa.expression ? 0 : rules.cfa.offset)) >>> 0;
  const savedAt = (address: number | undefined): Slot | undefined => {
    const value = address === undefined ? undefined : around.memory(address, 4);
    return address === undefined || value === undefined ? undefined : { value: Number(value), home: { address } };
  };
  const apply = (rule: Rule, own: Slot | undefined): Slot | undefined => {
    switch (rule.kind) {
      case 'undefined':
        return undefined;
      case 'same':
        return own;
      case 'saved':
        return savedAt((cfa + rule.offset) >>> 0);
      case 'value':
        return { value: (cfa + rule.offset) >>> 0 };
      case 'register':
        return frame.registers[rule.number];
      case 'savedAt':
        return savedAt(evaluateNumber(rule.expression, undefined, around, cfa));
      case 'valueOf': {
        const value = evaluateNumber(rule.expression, undefined, around, cfa);
        return value === undefined ? undefined : { value };
      }
    }
  };
  return frame.registers.map((own, number) =>
    apply(rules.registers.get(number) ?? (number === SP ? { kind: 'value', offset: 0 } : { kind: 'same' }), own),
  );
}
