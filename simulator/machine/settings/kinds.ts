/** Selects settings by their kind, and derives the schemas and types of those selections. */

import { group, type ValueOf } from '../../support/schema';
import { SETTINGS, type Setting, type SettingKind } from './declarations';

type Table = typeof SETTINGS;
export type SettingKey = keyof Table;
export type KeyOfKind<Kind extends SettingKind> = {
  [Key in SettingKey]: Table[Key]['kind'] extends Kind ? Key : never;
}[SettingKey];

export const SETTING_KEYS = Object.keys(SETTINGS) as readonly SettingKey[];

export function settingNamed(key: SettingKey): Setting {
  return SETTINGS[key];
}

/** In the order of their declaration. */
export function keysOfKind<Kind extends SettingKind>(...kinds: Kind[]): KeyOfKind<Kind>[] {
  return SETTING_KEYS.filter((key): key is KeyOfKind<Kind> => kinds.includes(SETTINGS[key].kind as Kind));
}

export function schemasOf<Key extends SettingKey>(keys: readonly Key[]): { [Each in Key]: Table[Each]['schema'] } {
  return Object.fromEntries(keys.map((key) => [key, SETTINGS[key].schema])) as { [Each in Key]: Table[Each]['schema'] };
}

/** The members of `given` that have these keys and a value. */
export function picked<Given extends object, Key extends keyof Given>(
  given: Given,
  keys: readonly Key[],
): Partial<Pick<Given, Key>> {
  const entries = keys.filter((key) => given[key] !== undefined).map((key) => [key, given[key]]);
  return Object.fromEntries(entries);
}

const EVERY_SETTING = group('', schemasOf(SETTING_KEYS));

/** What a command or a launch can be given. */
export type GivenSettings = ValueOf<typeof EVERY_SETTING>;

export const SHARED_KEYS = keysOfKind('machine', 'source', 'check');
const SHARED = group('', schemasOf(SHARED_KEYS));

/** What `hartbeat.json` says about the machine, and about the sources that Hartbeat builds for it. */
export type Settings = ValueOf<typeof SHARED>;

/** A point of a sweep takes these, whether the command, a launch or the library opens it. */
export const POINT_KEYS = keysOfKind('check');

/** The settings in `given` that a point of a sweep cannot take, since it has its own machine. */
export function refusedByPoint(given: Readonly<Partial<Record<SettingKey, unknown>>>): SettingKey[] {
  return SETTING_KEYS.filter((key) => given[key] !== undefined && !POINT_KEYS.some((taken) => taken === key));
}
