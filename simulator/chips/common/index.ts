/** The devices that chips of several families have. */

import type { Chip } from '../chip';
import { CLINT } from './clint';
import { DEBUG_MODULE } from './debug-module';
import { IN_MEMORY } from './in-memory/device';
import { OPENCORES_I2C } from './opencores-i2c';
import { OUTPUT_PORT } from './output-port';
import { PLIC } from './plic';
import { UART16550 } from './uart16550';

export const COMMON: Chip = {
  boards: [],
  devices: {
    clint: CLINT,
    plic: PLIC,
    uart16550: UART16550,
    'output-port': OUTPUT_PORT,
    'opencores-i2c': OPENCORES_I2C,
    'debug-module': DEBUG_MODULE,
    'in-memory': IN_MEMORY,
  },
};
