/** Decides which of the assembler's problems are real in a file that may be only a part of a program. */

import type { Problem, Sieve } from '../../simulator/assembler/problems';
import { type SourceText, textOf } from '../../simulator/assembler/source/text';
import { outlineOf } from './outline';
import type { Project } from './project';

/** A branch or a plain jump is meant for a label close by. */
const NEAR_JUMP = /^(?:\s*[\w.$]+:)*\s*(?:c\.)?(?:b(?:eq|ne|lt|le|gt|ge)[uz]?|j)\s/;

export function sieveFor(source: SourceText, project: Project): Sieve {
  /** A file is missing, so any name may be a macro from there. */
  let isIncomplete = false;
  let isGenerated: boolean | undefined;
  const isPart = (): boolean => {
    isGenerated ??= /^[ \t]*\.(ident\s|file\s+"[^"\n]*\.(c|cc|cpp|cxx|rs)")/m.test(source.text);
    return project.hasOwnBuild || isGenerated;
  };
  return (problem: Problem): Problem | undefined => {
    const { code, span, fixes = [] } = problem;
    const name = textOf(span);
    const line = span.source.line(span.source.lineAt(span.start));
    if (code === 'missing-file') {
      isIncomplete = true;
      if (!isPart() && !/^\s*#/.test(line)) return problem;
      const message = `${problem.message} Until then, names that this file does not define are not checked.`;
      return { ...problem, severity: 'information', message };
    }
    if (isIncomplete) return code || /[A-Z]{2}/.test(line.replace(/(#|\/\/|\/\*).*|0x\w+/g, '')) ? undefined : problem;
    if (code === undefined) return problem;
    if (code !== 'undefined-symbol' && code !== 'unknown-name') return isPart() ? undefined : problem;
    if (project.providesElsewhere(name)) return undefined;
    if (code === 'unknown-name')
      return isPart() && /^[A-Z_\d]+$/.test(name) && fixes.length === 0 ? undefined : problem;
    const isLocal = name.startsWith('.L') || fixes.length > 0 || NEAR_JUMP.test(line);
    const isDeclared = (): boolean => outlineOf(span.source).exports.has(name);
    return (isPart() && (!isLocal || isGenerated)) || isDeclared() ? undefined : problem;
  };
}
