/** Make projects. Reading a Makefile costs about as much as a build with nothing to do, so what it says is remembered. */

import { isAbsolute, resolve } from 'node:path';
import { isFile, namesIn } from '../support/folders';
import { findTool } from '../toolchain/installed';
import { type MakeProgram, Surveyor } from './make-survey';
import { recall, remember } from './memory';
import { type BuildHost, type Finder, MissingTool, type Target } from './model';
import { makeCallsIn } from './shell-lines';

export const MAKEFILE = /^(GNUmakefile|[Mm]akefile)$/;

const findMake = (): string | undefined => findTool('make', 'gmake', 'mingw32-make');

export const findMakeProject: Finder = async (folder, host, wanted) => {
  const make = findMake();
  if (!make) throw new MissingTool('make', folder);
  const targetsOf = (programs: readonly MakeProgram[] = []): Target[] =>
    programs.map(({ goal, preparations = [], name, output, sources, linker, flashingStep }) => ({
      name,
      output,
      sources,
      command: { program: make, words: [...preparations, goal], folder },
      missingTool: linker && isMissing(linker) ? linker : undefined,
      flashingStep: () => flashingStep,
    }));
  const known = targetsOf(recall<MakeProgram[]>(['programs', folder]));
  if (known.some(wanted) && !known.some(({ missingTool }) => missingTool)) return { folder, targets: known };
  const survey = await (await Surveyor.of(make, folder, host))?.survey();
  if (!survey || survey.programs.length === 0) return undefined;
  remember(['programs', folder], survey.programs, survey.makefiles);
  return { folder, targets: targetsOf(survey.programs) };
};

/** For a `build` setting: the step at which the goals that it gives to Make would reach a board. */
export async function flashingStepOfMakeIn(line: string, within: string, host: BuildHost): Promise<string | undefined> {
  const make = findMake();
  const [, entered = ''] = /^\s*cd\s+"?([^"&;]*?)"?\s*(&&|;)/.exec(line) ?? [];
  for (const words of makeCallsIn(line)) {
    const after = (flag: string): string | undefined => words.find((_, at) => words[at - 1] === flag);
    const folder = resolve(within, entered, after('-C') ?? words.find((word) => /^-C./.test(word))?.slice(2) ?? '');
    if (!make || after('-f') || !namesIn(folder).some((name) => MAKEFILE.test(name))) continue;
    const goals = words.filter((word, at) => !/^-|=|^\d+$|[<>$)]/.test(word) && words[at - 1] !== '-C');
    const key = ['flashing', folder, ...goals];
    let step = recall<string>(key);
    if (step === undefined) {
      const surveyor = await Surveyor.of(make, folder, host);
      step = (await surveyor?.flashingStepOf(goals)) ?? '';
      if (surveyor) remember(key, step, surveyor.files);
    }
    if (step !== '') return step;
  }
  return undefined;
}

/** Only a plain name or a whole path is looked for. Anything else is Make's to work out. */
function isMissing(linker: string): boolean {
  if (isAbsolute(linker)) return !isFile(linker) && !isFile(`${linker}.exe`) && !linker.includes('$');
  return /^riscv[\w+.-]+$/.test(linker) && !findTool(linker.replace(/\.exe$/, ''));
}
