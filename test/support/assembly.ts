/** Assembles text with Hartbeat's assembler, in this process. */

import { resolve } from 'node:path';
import { assemble, binaryOf, firmwareOf, programOf } from '../../simulator/assembler';
import { placeOf, SourceText, textOf } from '../../simulator/assembler/source/text';
import { boot } from './run';

/** `sources` is the text of `test.s`, or texts by file name. The files that `linked` names are assembled. */
export function assembled(sources, options = {}) {
  const texts = typeof sources === 'string' ? { 'test.s': sources } : sources;
  const opened = new Map(Object.entries(texts).map(([name, text]) => [resolve(name), new SourceText(name, text)]));
  return assemble(options.linked ?? Object.keys(texts), {
    unsaved: (file) => opened.get(file),
    search: (name) => (name in texts ? name : undefined),
    ...options,
  });
}

export const bytesOf = (sources, options = {}) => Buffer.from(binaryOf(programOf(assembled(sources, options))));

/** Problems as plain values, with the text that each marks. */
export function describeProblems(problems) {
  return problems.map(({ severity, message, span, fixes = [], notes = [] }) => ({
    severity,
    message,
    line: placeOf(span).line,
    text: textOf(span),
    fixes: fixes.map(({ text }) => text),
    notes: notes.map((note) => `${placeOf(note.span).line}: ${note.message}`),
  }));
}

export const problemsOf = (sources, options = {}) => describeProblems(assembled(sources, options).problems.all);

export function runSource(sources, { input = '', ...options } = {}) {
  const assembly = assembled(sources, options);
  const { machine, output } = boot(firmwareOf(assembly), options);
  machine.type(Buffer.from(input));
  machine.closeInput();
  const stop = machine.run({ maxCycles: 10_000_000 });
  return { machine, stop, output: output(), dialect: assembly.dialect };
}
