/** Checks the arguments of a launch, which may be anything, and works out the paths in them. */

import { resolve } from 'node:path';
import { InputError } from '../simulator';
import { type GivenSettings, picked, resolvedFrom, SETTING_KEYS } from '../simulator/machine/settings';
import { checkedLeniently, inputNaming } from '../simulator/support/options';
import type { Members } from '../simulator/support/schema';
import { isObject } from '../simulator/support/validation';
import { SAVED_SWEEP } from '../simulator/sweep/model';
import { EDITORS_KEYS, LAUNCH, type LaunchArguments } from './launch-schema';

export const inLaunch = (key: string): string => `${JSON.stringify(key)} in the launch configuration`;

/** `onWarning` is told of unknown keys. An empty text is as good as none, since a variable of launch.json may give one. */
export function checkedLaunch(given: unknown, onWarning?: (message: string) => void): LaunchArguments {
  const members: Members = LAUNCH.properties;
  const isText = (key: string): boolean => members[key]?.type === 'string' || members[key]?.enum !== undefined;
  const isOurs = ([key, value]: [string, unknown]): boolean =>
    !key.startsWith('__') && !EDITORS_KEYS.includes(key) && !(value === '' && isText(key));
  const ours = isObject(given) ? Object.fromEntries(Object.entries(given).filter(isOurs)) : given;
  const input = { ...inputNaming(ours, inLaunch), mayBeLarge: true };
  return checkedLeniently(LAUNCH, input, 'the launch configuration', onWarning);
}

/** As an absolute path. */
export function programIn({ cwd = '', program }: LaunchArguments): string {
  if (program) return resolve(cwd, program);
  throw new InputError(
    'the launch configuration needs a "program": an ELF, Intel HEX, UF2, binary or source file, or a folder',
  );
}

/** As absolute paths. */
export function imagesIn({ cwd = '', images = [] }: LaunchArguments): string[] {
  return images.map((image) => resolve(cwd, image));
}

/** With absolute paths. */
export function settingsIn(given: LaunchArguments): GivenSettings {
  return resolvedFrom(given.cwd ?? '', picked(given, SETTING_KEYS));
}

/** Whether the launch is of a point of a sweep. */
export function isPoint(given: LaunchArguments): boolean {
  return given.point !== undefined || SAVED_SWEEP.test(programIn(given));
}
