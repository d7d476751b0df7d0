/** The memory map of the teaching simulators RARS and Venus. */

import type { Chip } from '../chip';
import classroom from './classroom.board.json';

export const CLASSROOM: Chip = {
  boards: [classroom],
  devices: {},
};
