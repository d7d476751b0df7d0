/** Reads users' descriptions as they are in the editor, and remembers the last version of each that had no error. */

import { resolve } from 'node:path';
import type { SourceText } from '../../simulator/assembler/source/text';
import { type DescriptionProblem, type Extended, extend } from '../../simulator/isa/custom/extend';
import { type InstructionSet, standardInstructionSet } from '../../simulator/isa/instruction-set';
import type { Workspace } from '../source/workspace';

export interface Usable {
  readonly set: InstructionSet;
  readonly files: ReadonlySet<string>;
  /** The first error of the present version, if `set` is not from that. */
  readonly error: DescriptionProblem | undefined;
  /** There has been a version with no error, and `set` is from it. */
  readonly isLastGood: boolean;
}

interface Known {
  readonly extended: Extended;
  readonly inputs: ReadonlyMap<string, SourceText | undefined>;
  /** The workspace's, when the folders among the extensions were listed. */
  readonly generation: number;
  readonly lastGood: InstructionSet | undefined;
}

const MOST_REMEMBERED = 64;

export class Descriptions {
  private readonly known = new Map<string, Known>();

  constructor(private readonly workspace: Workspace) {}

  /** What assembly is checked against. */
  usable(isa: string, extensions: readonly string[]): Usable {
    const { extended, lastGood } = this.read(isa, extensions);
    const error = extended.problems.find(({ severity }) => severity === 'error');
    const set = lastGood ?? (extended.custom.length > 0 ? extended.set : standardInstructionSet(isa));
    return { set, files: extended.files, error, isLastGood: error !== undefined && lastGood !== undefined };
  }

  read(isa: string, extensions: readonly string[]): Known {
    const { workspace, known } = this;
    const key = JSON.stringify([isa, extensions.map((file) => resolve(file))]);
    const old = known.get(key);
    const isSame = ([file, source]: [string, SourceText | undefined]): boolean =>
      workspace.source(file)?.text === source?.text;
    const hasFolder = (): boolean => extensions.some((file) => !old?.inputs.has(resolve(file)));
    if (old && [...old.inputs].every(isSame) && (old.generation === workspace.generation || !hasFolder())) return old;

    const isBroken = ({ problems }: Extended): boolean => problems.some(({ severity }) => severity === 'error');
    const extended = extend(isa, extensions, (file) => workspace.open(file)?.text);
    // The first look may already be at an edit, and then the saved files are the version before.
    const saved = isBroken(extended) && !old?.lastGood ? extend(isa, extensions) : undefined;
    const lastGood = isBroken(extended)
      ? (old?.lastGood ?? (saved && !isBroken(saved) ? saved.set : undefined))
      : extended.set;
    const inputs = new Map(Array.from(extended.files, (file) => [file, workspace.source(file)]));
    const fresh = { extended, inputs, generation: workspace.generation, lastGood };
    known.delete(key);
    if (known.size === MOST_REMEMBERED) known.delete([...known.keys()][0]);
    known.set(key, fresh);
    return fresh;
  }
}
