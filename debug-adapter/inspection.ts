/** What the client sees of a stopped target: where it is, and its registers. */

import type { DebugProtocol } from '@vscode/debugprotocol';
import { ABI_NAMES, hex, InputError, locate } from '../simulator';
import type { Client } from './client';
import type { Target } from './launch';

const FRAME_ID = 1;
const REGISTERS = 1;

export class Inspection {
  constructor(
    private readonly client: Client,
    private readonly target: Target,
  ) {}

  stackTrace({ startFrame = 0 }: DebugProtocol.StackTraceArguments): DebugProtocol.StackTraceResponse['body'] {
    const { machine, sources } = this.target;
    const { function: within, line } = locate(machine, machine.pc);
    const path = line && sources.find(line.file);
    const frame: DebugProtocol.StackFrame = {
      id: FRAME_ID,
      name: within?.name ?? hex(machine.pc),
      source: line && { ...this.client.toSource(path ?? line.file), presentationHint: path ? 'normal' : 'deemphasize' },
      line: line ? this.client.toLine(line.line) : 0,
      column: line ? 1 : 0,
      instructionPointerReference: hex(machine.pc),
    };
    return { stackFrames: [frame].slice(startFrame), totalFrames: 1 };
  }

  scopes(): DebugProtocol.Scope[] {
    return [{ name: 'Registers', presentationHint: 'registers', variablesReference: REGISTERS, expensive: false }];
  }

  variables({ variablesReference }: DebugProtocol.VariablesArguments): DebugProtocol.Variable[] {
    if (variablesReference !== REGISTERS) return [];
    return ['pc', ...ABI_NAMES].map((name) => ({
      name,
      value: this.evaluate(name),
      evaluateName: `$${name}`,
      variablesReference: 0,
    }));
  }

  evaluate(expression: string): string {
    const { machine } = this.target;
    const name = expression.trim().replace(/^\$/, '');
    if (name === 'cycles' || name === 'instructions') return String(machine[name]);
    const value = machine.readRegister(name);
    if (value === undefined)
      throw new InputError(`"${expression}" is not a register such as $a0, $pc, $mstatus or $cycles`);
    return hex(value);
  }
}
