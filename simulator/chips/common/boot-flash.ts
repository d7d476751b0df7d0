/** The flash chip behind a memory that an SPI controller maps. */

import type { ImpliedPart } from '../../board/device-model';

/** It is on the controller's own lines, with the first chip select. */
export function flashOn(controller: string, options: ImpliedPart['options']): ImpliedPart {
  const lines = { cs: 'cs0', sck: 'sck', mosi: 'mosi', miso: 'miso' };
  const pins = Object.fromEntries(Object.entries(lines).map(([pin, line]) => [pin, `${controller}.${line}`]));
  return { name: `${controller} flash`, model: 'spi-flash', pins, options };
}
