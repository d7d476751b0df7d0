/** Chooses one of several targets or programs: by the name that is given, or else by asking. */

import { basename, extname, resolve } from 'node:path';
import { InputError } from '../support/errors';
import { pathFrom } from '../support/folders';
import { commandText } from '../toolchain/commands';
import { type BuildHost, type Choice, listOf, type Project, type Target } from './model';
import type { Request } from './request';

export async function chooseTarget(
  request: Request,
  { folder, targets, active }: Project,
  host: BuildHost,
): Promise<Target> {
  if (active && request.target === undefined && request.preferred === undefined) return active;
  const safe = targets.filter((target) => !isSecondWay(target, targets));
  const options = safe.map(({ name, command }) => ({ name, detail: commandText(command) }));
  const chosen = await choose(request, { folder, options }, host);
  return safe.find(({ name }) => name === chosen) as Target;
}

export async function chooseFile(
  request: Request,
  files: readonly string[],
  folder: string,
  host: BuildHost,
): Promise<string> {
  const options = files.map((file) => ({ name: pathFrom(folder, file) }));
  return resolve(folder, await choose(request, { folder, options }, host));
}

/** A target goes by its name, or by that of its file with or without the ending. */
export function isNamed({ name }: Pick<Target, 'name'>, wanted: string): boolean {
  const file = name.replace(/ in .*/, '').replace(/.*\//, '');
  return [name, file, file.replace(/\.\w+$/, '')].includes(wanted);
}

async function choose(
  { subject, target, preferred }: Request,
  { folder, options: all }: Choice,
  host: BuildHost,
): Promise<string> {
  const wanted = target ?? (all.length > 1 ? preferred : undefined);
  const exact = all.filter(({ name }) => name === wanted);
  const options = exact.length > 0 ? exact : all.filter((option) => wanted === undefined || isNamed(option, wanted));
  if (options.length === 0)
    throw new InputError(
      `there is no target "${wanted}" that makes a RISC-V program of this. There are ${listOf(all)}.`,
      { file: subject },
    );
  if (options.length === 1) return options[0].name;
  const namesakes = options.filter((option) => isNamed(option, basename(subject, extname(subject))));
  return host.choose({ folder, options, namesake: namesakes.length === 1 ? namesakes[0].name : undefined });
}

/** A goal that flashes is no choice if another makes the same file without. */
function isSecondWay(target: Target, all: readonly Target[]): boolean {
  const others = all.filter(
    (other) => other !== target && target.output !== undefined && other.output === target.output,
  );
  return others.some((other) => !other.flashingStep?.()) && target.flashingStep?.() !== undefined;
}
