/** What the user has asked to run, with the settings that say how to build it. */

import {
  type BuildSetting,
  type BuildSettings,
  buildSettingsFor,
  keysOfKind,
  type Settings,
  settingsFor,
} from '../machine/settings';
import { isFolder } from '../support/folders';
import { ASSEMBLY_FILE, RUST_FILE, SOURCE_FILE } from '../support/paths';

export interface Request {
  /** A source, a folder or a program, as an absolute path. */
  readonly subject: string;
  /** The search for its project goes no higher than this, if the subject is in it. */
  readonly boundary?: string | undefined;
  /** The name of the target that is to run. */
  readonly target?: string | undefined;
  /** The same from `hartbeat.json`. For a source, it only chooses among several that have that source. */
  readonly preferred?: string | undefined;
  readonly settings: Settings;
  readonly build?: BuildSetting | undefined;
  /** The user has given a setting, such as `define`, that only Hartbeat's own build can follow. This is its name. */
  readonly ownSetting?: string | undefined;
  /** The subject is only the file in the editor, so an ELF file that was built from it will do. */
  readonly isInferred?: boolean;
}

/** `given` and `chosen` are the user's own words, which come before those of `hartbeat.json`. */
export function requestFor(subject: string, given: Settings, chosen: BuildSettings): Request {
  const ownSetting = keysOfKind('source').find((key) => [given[key] || []].flat().length > 0);
  // A file beside a program never starts a build.
  const stored = isBuildable(subject) && !ownSetting ? buildSettingsFor(subject) : {};
  const settings = settingsFor(subject, given);
  return {
    subject,
    settings,
    ownSetting,
    build: chosen.build ?? stored.build,
    target: chosen.target,
    preferred: stored.target,
  };
}

export function isBuildable(path: string): boolean {
  return SOURCE_FILE.test(path) || ASSEMBLY_FILE.test(path) || RUST_FILE.test(path) || isFolder(path);
}
