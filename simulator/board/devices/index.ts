/** The device models, by their names in a board file. */

import type { DeviceModel } from '../device';
import { BLANK_FLASH } from './blank-flash';
import { BOOT_ROM } from './boot-rom';
import { CLINT } from './clint';
import { DEBUG_MODULE } from './debug-module';
import { FE310_AON } from './fe310-aon';
import { FE310_PRCI } from './fe310-prci';
import { FW_CFG } from './fw-cfg';
import { GOLDFISH_RTC } from './goldfish-rtc';
import { IN_MEMORY } from './in-memory/device';
import { OPENCORES_I2C } from './opencores-i2c';
import { OUTPUT_PORT } from './output-port';
import { PCI_HOST } from './pci-host';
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
import { VIRTIO_SLOTS } from './virtio-slots';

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
  'boot-rom': BOOT_ROM,
  'goldfish-rtc': GOLDFISH_RTC,
  'virtio-slots': VIRTIO_SLOTS,
  'fw-cfg': FW_CFG,
  'blank-flash': BLANK_FLASH,
  'pci-host': PCI_HOST,
} satisfies Record<string, DeviceModel>;
