/** What the status bar and the pickers say about boards and cores. */

import { BOARDS } from '../../simulator/chips';
import { findBoard } from '../../simulator/chips/boards';
import { CORES } from '../../simulator/cores';
import { findCore } from '../../simulator/cores/core-file';
import { InputError, unlessRefused } from '../../simulator/support/errors';
import type { MachinePart } from '../machine/settings-file';

export const BUILT_IN = { board: BOARDS, core: CORES };

export function coreOfBoard(board: string): string | undefined {
  return unlessRefused(() => findBoard(board).core);
}

/** The description in a board file or a core file, or what is wrong with that file. */
export function describeFile(part: MachinePart, path: string): string {
  try {
    return (part === 'board' ? findBoard(path) : findCore(path)).description;
  } catch (error) {
    if (error instanceof InputError) return `It has an error: ${error.reason}`;
    throw error;
  }
}
