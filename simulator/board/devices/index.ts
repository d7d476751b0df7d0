/** The device models, by their names in a board file. */

import type { DeviceModel } from '../device';
import { CLINT } from './clint';
import { DEBUG_MODULE } from './debug-module';
import { FE310_AON } from './fe310-aon';
import { FE310_PRCI } from './fe310-prci';
import { IN_MEMORY } from './in-memory/device';
import { OPENCORES_I2C } from './opencores-i2c';
import { OUTPUT_PORT } from './output-port';
import { PICOSOC_FLASH } from './picosoc-flash';
import { PICOSOC_UART } from './picosoc-uart';
import { PLIC } from './plic';
import { SIFIVE_GPIO } from './sifive-gpio';
import { SIFIVE_PWM } from './sifive-pwm';
import { SIFIVE_RTC } from './sifive-rtc';
import { SIFIVE_SPI } from './sifive-spi';
import { SIFIVE_UART } from './sifive-uart';
import { SIFIVE_WATCHDOG } from './sifive-watchdog';
import { TEST_FINISHER } from './test-finisher';
import { UART16550 } from './uart16550';

export const DEVICE_MODELS = {
  clint: CLINT,
  plic: PLIC,
  'test-finisher': TEST_FINISHER,
  uart16550: UART16550,
  'output-port': OUTPUT_PORT,
  'sifive-uart': SIFIVE_UART,
  'sifive-gpio': SIFIVE_GPIO,
  'sifive-pwm': SIFIVE_PWM,
  'sifive-spi': SIFIVE_SPI,
  'sifive-watchdog': SIFIVE_WATCHDOG,
  'sifive-rtc': SIFIVE_RTC,
  'opencores-i2c': OPENCORES_I2C,
  'debug-module': DEBUG_MODULE,
  'fe310-prci': FE310_PRCI,
  'fe310-aon': FE310_AON,
  'picosoc-uart': PICOSOC_UART,
  'picosoc-flash': PICOSOC_FLASH,
  'in-memory': IN_MEMORY,
} satisfies Record<string, DeviceModel>;
