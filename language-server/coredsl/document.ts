/** One version of an open description, with what is worked out from it on first use. */

import { resolve } from 'node:path';
import { offsetAt, type SourceText, type Span } from '../../simulator/assembler/source/text';
import { BOARDS } from '../../simulator/chips';
import { findBoard } from '../../simulator/chips/boards';
import { descriptionOf } from '../../simulator/coredsl/imports';
import type { Definition } from '../../simulator/coredsl/syntax';
import type { Token } from '../../simulator/coredsl/tokens';
import { findCore } from '../../simulator/cores/core-file';
import type { DescriptionProblem, Extended } from '../../simulator/isa/custom/extend';
import type { InstructionSet } from '../../simulator/isa/instruction-set';
import base from '../../simulator/isa/RISCVBase.core_desc';
import { FULL_ISA } from '../../simulator/isa/standard';
import usual from '../../simulator/isa/Usual.core_desc';
import { isaFor, needsOf } from '../../simulator/machine/isa';
import { settingsFor } from '../../simulator/machine/settings';
import { InputError, type Place } from '../../simulator/support/errors';
import { pathKey } from '../../simulator/support/paths';
import type { Workspace } from '../source/workspace';
import type { Descriptions } from './descriptions';
import { type DescriptionSymbol, Symbols } from './symbols';

export const DESCRIPTION_FILE = /\.core_desc$/i;

let baseDefinitions: Definition[] | undefined;

export class DescriptionDocument {
  readonly extended: Extended;
  /** Its instructions, or while it has an error those of the last version that had none. */
  readonly usable: InstructionSet;
  readonly isLastGood: boolean;
  private knownSymbols: Symbols | undefined;

  /** It is checked among the project's other extensions if it is one of them, or is imported by one, and else alone. */
  constructor(
    readonly source: SourceText,
    readonly workspace: Workspace,
    descriptions: Descriptions,
  ) {
    const { isa, extensions } = surroundingsOf(source.file);
    const together = extensions.length > 0 ? descriptions.read(isa, extensions) : undefined;
    const isAmong = together?.extended.files.has(resolve(source.file)) ?? false;
    const { extended, lastGood } = together && isAmong ? together : descriptions.read(isa, [source.file]);
    this.extended = extended;
    this.usable = lastGood ?? extended.set;
    this.isLastGood = lastGood !== undefined && lastGood !== extended.set;
  }

  get symbols(): Symbols {
    baseDefinitions ??= [base, usual].flatMap((source) => descriptionOf(source).definitions);
    this.knownSymbols ??= new Symbols(baseDefinitions, this.extended.definitions);
    return this.knownSymbols;
  }

  /** With the names in code that never runs, which lowering does not see. */
  get problems(): DescriptionProblem[] {
    const { problems } = this.extended;
    const isReported = ({ file, line, column }: Place): boolean =>
      problems.some(
        ({ severity, place }) =>
          severity === 'error' && place.file === file && place.line === line && place.column === column,
      );
    const unseen = this.symbols.undeclared.filter(({ place }) => this.holds(place) && !isReported(place));
    return [
      ...problems,
      ...unseen.map(({ name, place }) => ({
        severity: 'warning' as const,
        reason: `"${name}" is not declared`,
        place,
      })),
    ];
  }

  holds({ file }: Place): boolean {
    return pathKey(resolve(file)) === pathKey(this.source.file);
  }

  /** Absent for a place in one of Hartbeat's own descriptions. */
  spanOf(place: Place, last: Place = place): Span | undefined {
    const source = this.extended.files.has(resolve(place.file))
      ? this.workspace.source(resolve(place.file))
      : undefined;
    if (!source) return undefined;
    const end = offsetAt(source, last) + ((last as Partial<Token>).text?.length ?? 1);
    return { source, start: offsetAt(source, place), end: Math.min(source.text.length, end) };
  }

  symbolAt(offset: number): { symbol: DescriptionSymbol; span: Span } | undefined {
    const line = this.source.lineAt(offset) + 1;
    for (const symbol of this.symbols.all) {
      for (const use of symbol.uses) {
        const span = use.line === line && this.holds(use) ? this.spanOf(use) : undefined;
        if (span && span.start <= offset && offset <= span.end) return { symbol, span };
      }
    }
    return undefined;
  }
}

function surroundingsOf(file: string): { isa: string; extensions: readonly string[] } {
  try {
    const settings = settingsFor(file);
    const board = findBoard(settings.board ?? BOARDS[0].name);
    const core = { ...findCore(settings.core ?? board.core), eitherXlen: true };
    return { isa: isaFor(board, core, needsOf(settings.march)), extensions: settings.extensions ?? [] };
  } catch (error) {
    if (error instanceof InputError) return { isa: FULL_ISA, extensions: [] };
    throw error;
  }
}
