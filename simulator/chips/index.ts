/** The device models, by their names in a board file. */

import type { DeviceModel } from '../board/device';
import { CLINT } from './common/clint';
import { DEBUG_MODULE } from './common/debug-module';
import { IN_MEMORY } from './common/in-memory/device';
import { OPENCORES_I2C } from './common/opencores-i2c';
import { OUTPUT_PORT } from './common/output-port';
import { PLIC } from './common/plic';
import { UART16550 } from './common/uart16550';
import { FE310_AON } from './fe310/fe310-aon';
import { FE310_PRCI } from './fe310/fe310-prci';
import { SIFIVE_GPIO } from './fe310/sifive-gpio';
import { SIFIVE_PWM } from './fe310/sifive-pwm';
import { SIFIVE_RTC } from './fe310/sifive-rtc';
import { SIFIVE_SPI } from './fe310/sifive-spi';
import { SIFIVE_UART } from './fe310/sifive-uart';
import { SIFIVE_WATCHDOG } from './fe310/sifive-watchdog';
import { PICOSOC_FLASH } from './picosoc/picosoc-flash';
import { PICOSOC_UART } from './picosoc/picosoc-uart';
import { BLANK_FLASH } from './virt/blank-flash';
import { BOOT_ROM } from './virt/boot-rom';
import { FW_CFG } from './virt/fw-cfg';
import { GOLDFISH_RTC } from './virt/goldfish-rtc';
import { PCI_HOST } from './virt/pci-host';
import { TEST_FINISHER } from './virt/test-finisher';
import { VIRTIO_SLOTS } from './virt/virtio-slots';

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
