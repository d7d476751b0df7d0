/** One version of an open document, with what is worked out from it on first use. */

import { type Assembly, assemble } from '../../simulator/assembler/assemble';
import type { Problem } from '../../simulator/assembler/problems';
import type { SourceText } from '../../simulator/assembler/source/text';
import { analyseFlow } from '../../simulator/flow/analyse';
import { type Settings, settingsFor } from '../../simulator/machine/settings';
import { formatPlace, InputError } from '../../simulator/support/errors';
import { baseName } from '../../simulator/support/file-name';
import type { Descriptions, Usable } from '../coredsl/descriptions';
import { sieveFor } from './leniency';
import { type Definition, type Outline, outlineOf } from './outline';
import { Project } from './project';
import type { Workspace } from './workspace';

/** With more unknown instructions than this, and than known ones, a file is taken to be for another processor. */
const MOST_UNKNOWN = 10;

export class Document {
  readonly project: Project;
  private knownAssembly: Assembly | undefined;
  private knownProblems: Problem[] | undefined;
  private knownScope: Outline[] | undefined;
  private settingsError: InputError | undefined;
  private described: Usable | undefined;

  constructor(
    readonly source: SourceText,
    readonly workspace: Workspace,
    private readonly descriptions: Descriptions,
  ) {
    this.project = new Project(source.file, workspace);
  }

  get outline(): Outline {
    return outlineOf(this.source);
  }

  get assembly(): Assembly {
    const { source, project, workspace } = this;
    if (this.knownAssembly) return this.knownAssembly;
    const settings = this.settings();
    this.knownAssembly = assemble([source.file], {
      ...settings,
      instructionSet: (isa) => {
        this.described = this.descriptions.usable(isa, settings.extensions ?? []);
        return this.described.set;
      },
      isCheckOnly: true,
      unsaved: (file) => workspace.open(file),
      search: (name) => project.findHeader(name),
      sieve: sieveFor(source, project),
    });
    return this.knownAssembly;
  }

  /** The files that its problems depend on. */
  get inputs(): ReadonlySet<string> {
    return new Set([...this.assembly.files.used, ...(this.described?.files ?? [])]);
  }

  get problems(): readonly Problem[] {
    this.knownProblems ??= this.findProblems();
    return this.knownProblems;
  }

  /** This file and all that it includes. */
  get scope(): readonly Outline[] {
    this.knownScope ??= [...new Set([this.source, ...this.assembly.files.sources])].map(outlineOf);
    return this.knownScope;
  }

  definitionsOf(name: string): Definition[] {
    return this.scope.flatMap((outline) => outline.definitionsOf(name));
  }

  private findProblems(): Problem[] {
    const { assembly, settingsError, source } = this;
    const { all } = assembly.problems;
    const note = (severity: Problem['severity'], message: string): Problem => ({
      severity,
      message,
      span: { source, start: 0, end: 0 },
    });
    const unknown = all.filter(({ code }) => code === 'unknown-name').length;
    if (!this.described && unknown > Math.max(MOST_UNKNOWN, assembly.units[0].instructions.length)) {
      return [note('information', 'this does not look like RISC-V assembly, so it is not checked')];
    }
    const flow = analyseFlow(assembly).filter(({ span }) => span.source === source);
    return [
      ...(settingsError ? [note('warning', `the settings are not used: ${settingsError.message}`)] : []),
      ...(this.described?.error ? [note('warning', staleNote(this.described))] : []),
      ...all,
      ...flow,
    ];
  }

  private settings(): Settings {
    try {
      return settingsFor(this.source.file, this.project.flags);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.settingsError = error;
      return this.project.flags ?? {};
    }
  }
}

function staleNote({ error, isLastGood }: Usable): string {
  const { reason = '', place = { file: '' } } = error ?? {};
  const effect = isLastGood
    ? 'the last good version of the custom instructions is used'
    : 'some custom instructions are unknown';
  return `${effect}, since ${formatPlace({ ...place, file: baseName(place.file) })} has an error: ${reason}`;
}
