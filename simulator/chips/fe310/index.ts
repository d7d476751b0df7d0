/** SiFive's FE310, and the two HiFive1 boards. */

import type { Chip } from '../chip';
import { FE310_AON } from './fe310-aon';
import { FE310_PRCI } from './fe310-prci';
import hifive1 from './hifive1.board.json';
import hifive1RevB from './hifive1-revb.board.json';
import { SIFIVE_GPIO } from './sifive-gpio';
import { SIFIVE_PWM } from './sifive-pwm';
import { SIFIVE_RTC } from './sifive-rtc';
import { SIFIVE_SPI } from './sifive-spi';
import { SIFIVE_UART } from './sifive-uart';
import { SIFIVE_WATCHDOG } from './sifive-watchdog';

export const FE310: Chip = {
  boards: [hifive1, hifive1RevB],
  devices: {
    'sifive-uart': SIFIVE_UART,
    'sifive-gpio': SIFIVE_GPIO,
    'sifive-pwm': SIFIVE_PWM,
    'sifive-spi': SIFIVE_SPI,
    'sifive-watchdog': SIFIVE_WATCHDOG,
    'sifive-rtc': SIFIVE_RTC,
    'fe310-prci': FE310_PRCI,
    'fe310-aon': FE310_AON,
  },
};
