/**
 * Finds out which goals of a Makefile link a RISC-V program, and which would flash a board. Make is asked for its rules
 * with a goal that has none, so no recipe runs. A goal that starts another Make is followed in a dry run.
 */

import { basename, resolve } from 'node:path';
import { textIfAny } from '../support/files';
import { pathFrom } from '../support/folders';
import { SOURCE_FILE } from '../support/paths';
import { sourcesIn } from '../toolchain/build';
import { runCommand } from '../toolchain/commands';
import { isRiscvProgram } from './elf-files';
import { databasesIn, type MakeDatabase, type Rule } from './make-database';
import type { BuildHost } from './model';
import { flashingCommandIn, isFlashingName, linkIn, makeCallsIn, RISCV_WORDS } from './shell-lines';
import { failQuery } from './step';

export interface MakeProgram {
  /** What Make is asked for: the program's own file, wherever the Makefile has a rule for that. */
  readonly goal: string;
  /** The goals that the default one makes before it, such as a folder for the objects. */
  readonly preparations?: readonly string[];
  readonly name: string;
  readonly output?: string | undefined;
  readonly sources: readonly string[];
  readonly linker?: string | undefined;
  readonly flashingStep?: string | undefined;
}

export interface MakeSurvey {
  readonly programs: readonly MakeProgram[];
  /** The files that it follows from. */
  readonly makefiles: readonly string[];
}

const ELF_NAME = /\.(elf|axf)$/i;

export class Surveyor {
  private readonly makefiles = new Set<string>();
  /** By the rules that start them, which many goals may share. */
  private readonly inner = new Map<string, MakeDatabase[]>();

  private constructor(
    private readonly make: string,
    private readonly folder: string,
    private readonly host: BuildHost,
    private readonly database: MakeDatabase,
  ) {
    this.note(database);
  }

  /** Absent if Make prints no rules, or cannot read a Makefile that shows no sign of RISC-V. */
  static async of(make: string, folder: string, host: BuildHost): Promise<Surveyor | undefined> {
    const command = { program: make, words: ['-npq', '.DEFAULT'], folder };
    const { stdout, log } = await runCommand(command, { signal: host.signal });
    const database = databasesIn(stdout).at(-1);
    const errors = log.split('\n').filter((line) => /^[^#\t=]*: \*\*\* /.test(line) && !line.includes('.DEFAULT'));
    if (errors.length === 0) return database && new Surveyor(make, folder, host, database);
    if (!database?.makefiles.some((file) => RISCV_WORDS.test(textIfAny(file)))) return undefined;
    return failQuery(command, `${errors.join('\n')}\n`, host);
  }

  async survey(): Promise<MakeSurvey> {
    const { database } = this;
    const named = programsOf(database, [...database.rules.keys()]);
    const programs: MakeProgram[] = [];
    for (const program of named.length > 0 ? named : programsOf(database, unnamedGoalsOf(database)))
      programs.push({
        ...program,
        preparations: await this.preparationsOf(program.goal, named),
        flashingStep: await this.flashingStepOf([program.goal]),
      });
    return { programs: programs.length > 0 ? programs : await this.programsBelow(), makefiles: [...this.makefiles] };
  }

  /** With no goals, of the default one. */
  async flashingStepOf(given: readonly string[]): Promise<string | undefined> {
    const goals = given.length > 0 ? given : [this.database.defaultGoal];
    const own = flashingStepIn(this.database, goals);
    const below = own ? [] : await this.databasesBelow(goals);
    return own ?? below.map((each) => flashingStepIn(each, each.goals)).find(Boolean);
  }

  get files(): string[] {
    return [...this.makefiles];
  }

  /** Many a Makefile has `all: folders firmware.elf`, and a rule for the ELF file that fails alone. */
  private async preparationsOf(goal: string, programs: readonly MakeProgram[]): Promise<string[]> {
    const { database } = this;
    const leadsTo = (name: string, other: string): boolean => database.namesBelow(name).has(other);
    const makesProgram = (name: string): boolean => programs.some((program) => leadsTo(name, program.goal));
    const groups = database.closureOf([database.defaultGoal, 'all']).filter(({ name }) => !leadsTo(goal, name));
    const earlier = groups.flatMap(({ prerequisites }) => {
      const at = prerequisites.findIndex((name) => leadsTo(name, goal));
      return prerequisites.slice(0, Math.max(0, at));
    });
    const kept: string[] = [];
    for (const name of new Set(earlier)) {
      const isWork = database.closureOf([name]).some(({ recipe }) => recipe !== '');
      const isWanted = isWork && !makesProgram(name) && !leadsTo(goal, name) && !/^-|clean/.test(name);
      if (isWanted && !(await this.flashingStepOf([name]))) kept.push(name);
    }
    return kept;
  }

  /** For a Makefile that leaves the linking to others. */
  private async programsBelow(): Promise<MakeProgram[]> {
    const { database, folder } = this;
    const refused: MakeProgram[] = [];
    for (const goal of new Set(['build', 'all', database.defaultGoal].filter((name) => database.rules.has(name)))) {
      if (flashingStepIn(database, [goal])) continue;
      const flashingStep = await this.flashingStepOf([goal]);
      const programs = (await this.databasesBelow([goal]))
        .flatMap((each) => programsOf(each, each.goals))
        .map((each) => ({
          ...each,
          goal,
          flashingStep,
          name: each.output ? pathFrom(folder, each.output) : each.name,
        }));
      if (programs.length > 0 && !flashingStep) return programs;
      refused.push(...programs);
    }
    return refused;
  }

  private async databasesBelow(goals: readonly string[]): Promise<MakeDatabase[]> {
    const { database, make, folder, host } = this;
    const starting = database.closureOf(goals).filter((rule) => makeCallsIn(database.commandsOf(rule)).length > 0);
    if (starting.length === 0) return [];
    const key = starting.map(({ name }) => name).join(' ');
    if (!this.inner.has(key)) {
      const command = { program: make, words: ['-npk', '-j1', '--', ...goals], folder };
      const below = databasesIn((await runCommand(command, { signal: host.signal })).stdout).slice(0, -1);
      for (const each of below) this.note(each);
      this.inner.set(key, below);
    }
    return this.inner.get(key) ?? [];
  }

  /** The lists of headers that a compiler writes change with every build, and add no rule that matters here. */
  private note({ makefiles }: MakeDatabase): void {
    for (const file of makefiles) if (!/\.(d|dep|P\w?)$/.test(file)) this.makefiles.add(file);
  }
}

function flashingStepIn(database: MakeDatabase, goals: readonly string[]): string | undefined {
  const rules = database.closureOf(goals);
  const named = rules.find((rule) => isFlashingName(rule.name) && !linkIn(database.commandsOf(rule)));
  const command = rules.map((rule) => flashingCommandIn(database.commandsOf(rule))).find(Boolean);
  return command ?? (named && `make ${named.name}`);
}

function programsOf(database: MakeDatabase, goals: readonly string[]): MakeProgram[] {
  const all = database.closureOf(goals).flatMap((rule) => programOf(database, rule) ?? []);
  const outputs = new Set(all.map(({ output }) => output));
  // One that is not linked is a copy, such as a stripped one, if it is made from another.
  const isCopy = ({ goal, linker }: MakeProgram): boolean =>
    !linker &&
    database.closureOf([goal]).some(({ name }) => name !== goal && outputs.has(resolve(database.folder, name)));
  const isByName = ({ goal, output }: MakeProgram): boolean => resolve(database.folder, goal) === output;
  const byName = new Set(all.filter(isByName).map(({ output }) => output));
  return all.filter((program) => !isCopy(program) && (isByName(program) || !byName.has(program.output)));
}

function programOf(database: MakeDatabase, rule: Rule): MakeProgram | undefined {
  const { name: goal, recipe, isPhony } = rule;
  if (recipe === '' || /^[-.][^./]|\.(o|obj|a|d)$/.test(goal)) return undefined;
  const link = linkIn(database.commandsOf(rule));
  const file = link?.output ?? (isPhony ? undefined : goal);
  const output = file === undefined || file.includes('$') ? undefined : resolve(database.folder, file);
  const isBuilt = output !== undefined && isRiscvProgram(output);
  if (!link && !isBuilt && !ELF_NAME.test(output ?? '')) return undefined;
  const rules = database.closureOf([goal]);
  const isForRiscv = (): boolean =>
    link?.words.includes('asm') || rules.some((each) => RISCV_WORDS.test(database.commandsOf(each)));
  if (link && !isBuilt && !isForRiscv()) return undefined;
  const names = [...rules.flatMap(({ prerequisites }) => prerequisites), ...wordsOfRecipes(database, rules)];
  const sources = [...new Set(names.filter((name) => SOURCE_FILE.test(name)))].flatMap((name) => {
    const path = resolve(database.folder, name);
    return /^\*\.\w+$/.test(basename(name)) ? sourcesIn(resolve(path, '..')) : (database.locate(name) ?? []);
  });
  return { goal, name: goal, output, sources, linker: link?.linker };
}

/** A simple Makefile may name its sources only in a recipe. */
function wordsOfRecipes(database: MakeDatabase, rules: readonly Rule[]): string[] {
  const simple = rules.filter(({ prerequisites, name }) => !(/\.o(bj)?$/.test(name) && prerequisites.length > 0));
  return simple.flatMap((rule) => database.commandsOf(rule).split(/[\s;"']+/));
}

/** What a rule such as `%.elf: %.c` could make of the sources beside the Makefile. */
function unnamedGoalsOf({ patterns, folder }: MakeDatabase): string[] {
  const stems = sourcesIn(folder).map((source) => basename(source).replace(/\.\w+$/, ''));
  const own = patterns.filter(({ isBuiltIn }) => !isBuiltIn);
  return own.flatMap(({ name }) => stems.map((stem) => name.replace('%', () => stem)));
}
