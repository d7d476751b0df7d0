/** Rewrites the paths among settings. */

import { resolve } from 'node:path';
import { isFileName } from '../../support/extending';
import { SETTING_KEYS, type SettingKey, settingNamed } from './kinds';

type Some = Readonly<Partial<Record<SettingKey, unknown>>>;

/** A copy in which `change` has been applied to each path. Built-in names and all other values stay as they are. */
export function withPaths<Given extends Some>(given: Given, change: (path: string) => string): Given {
  const changed = SETTING_KEYS.flatMap((key) => {
    const [value, { path }] = [given[key], settingNamed(key)];
    if (!path || !value) return [];
    const changeOne = (each: string): string => (path === 'always' || isFileName(each) ? change(each) : each);
    return [[key, Array.isArray(value) ? value.map(changeOne) : changeOne(String(value))]];
  });
  return { ...given, ...Object.fromEntries(changed) };
}

/** A copy whose paths are absolute. Those that were not are taken from `folder`. */
export function resolvedFrom<Given extends Some>(folder: string, given: Given): Given {
  return withPaths(given, (path) => resolve(folder, path));
}
