/** The settings whose value names something that has to exist, which a schema cannot tell. */

import { BOARDS } from '../../chips';
import { findBoard } from '../../chips/boards';
import { CORES } from '../../cores';
import { findCore } from '../../cores/core-file';
import { parseIsaString } from '../../isa/standard';
import type { SettingKey } from './kinds';

interface Named {
  /** Throws an `InputError` if there is no such thing. */
  find(name: string): unknown;
  /** For `--help`, and for completion in the editor. */
  builtIn?(): string[];
}

export const NAMED: Readonly<Partial<Record<SettingKey, Named>>> = {
  board: { find: findBoard, builtIn: () => BOARDS.map(({ name }) => name) },
  core: { find: findCore, builtIn: () => CORES.map(({ name }) => name) },
  march: { find: parseIsaString },
};
