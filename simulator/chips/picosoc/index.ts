/** PicoSoC, the example system of PicoRV32. */

import type { Chip } from '../chip';
import picosoc from './picosoc.board.json';
import { PICOSOC_FLASH } from './picosoc-flash';
import { PICOSOC_UART } from './picosoc-uart';

export const PICOSOC: Chip = {
  boards: [picosoc],
  devices: {
    'picosoc-uart': PICOSOC_UART,
    'picosoc-flash': PICOSOC_FLASH,
  },
};
