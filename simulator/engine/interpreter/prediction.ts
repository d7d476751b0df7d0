/** Compiles the routines of a branch predictor to JavaScript. */

import type { Hart } from '../../hart/hart';
import type { Expression } from '../../ir/expression';
import type { Routine } from '../../timing/routine';
import { JavaScriptWriter, MATH } from './javascript';

/** Returns whether the prediction was wrong. */
type Predict = (address: number, next: number, target: number) => boolean;

export function predictionCompiler({ stateOffset, linear }: Hart): (routine: Routine) => Predict {
  const compiled = new Map<Routine, Predict>();
  const field = (index: number): Expression => ({ kind: 'field', width: 32, index });
  /** Each part of a routine gets its own block, so that it reads the predictor's state afresh. */
  const block = (write: (writer: JavaScriptWriter) => string): string => {
    const writer = new JavaScriptWriter(stateOffset);
    const last = write(writer);
    return `{ ${writer.lines.join(' ')} ${last} }`;
  };
  return (routine) => {
    let predict = compiled.get(routine);
    if (predict) return predict;
    const { isQuiet, isWrong, updates } = routine({ address: field(0), next: field(1), target: field(2) });
    const body = [
      'const fields = [address | 0, next | 0, target | 0]; let isWrong;',
      block((writer) => `if (${writer.value(isQuiet)}) return false; isWrong = ${writer.value(isWrong)} !== 0;`),
      ...updates.map(({ when, writes }) =>
        block(
          (writer) =>
            `if (${writer.value(when)}) { ${writes.map(({ file, index, value }) => writer.assignment(file, index, value)).join(' ')} }`,
        ),
      ),
      'return isWrong;',
    ];
    const create = new Function(
      'words',
      'math',
      `'use strict'; return (address, next, target) => {\n${body.join('\n')}\n};`,
    );
    predict = create(linear.words, MATH) as Predict;
    compiled.set(routine, predict);
    return predict;
  };
}
