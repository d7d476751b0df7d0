/** The name of a stack frame, with what a `StackFrameFormat` asks for. */

import type { DebugProtocol } from '@vscode/debugprotocol';
import { type Frame, formatValue, localsOf, nameOf, orProblem, variableValue } from '../simulator/debug';
import { Tag } from '../simulator/firmware/dwarf/constants';
import { baseName } from '../simulator/support/file-name';

/** `line` is as the client counts. */
export function formatFrame(frame: Frame, line: number | undefined, format: DebugProtocol.StackFrameFormat): string {
  const { parameterTypes, parameterNames, parameterValues } = format;
  const hasParameters = format.parameters ?? (parameterTypes || parameterNames || parameterValues);
  const parameters = hasParameters && frame.entry && frame.program.tolerate(() => parametersOf(frame, format));
  return [
    format.module ? `${baseName(frame.program.file)}!` : '',
    frame.name,
    parameters ? `(${parameters.join(', ')})` : '',
    format.line && line !== undefined ? `, line ${line}` : '',
  ].join('');
}

/** With none of the three chosen, they are shown by name and value. */
function parametersOf(frame: Frame, format: DebugProtocol.StackFrameFormat): string[] {
  const { session } = frame.stack;
  const isUnchosen = !(format.parameterTypes || format.parameterNames || format.parameterValues);
  const { parameterTypes, parameterNames = isUnchosen, parameterValues = isUnchosen } = format;
  return localsOf(frame)
    .filter(({ tag }) => tag === Tag.formal_parameter)
    .map((entry) => {
      const type = parameterTypes && orProblem(session, () => nameOf(variableValue(frame, entry).type));
      const value =
        parameterValues &&
        orProblem(session, () => formatValue(session, variableValue(frame, entry), format.hex ? 'x' : undefined));
      return [[type, parameterNames && entry.name].filter(Boolean).join(' '), value].filter(Boolean).join(' = ');
    });
}
