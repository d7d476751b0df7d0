/** An I2C EEPROM of the 24C series. A write takes no time. */

import { definePart } from '../board/part-model';
import { attachI2c } from '../board/ports/i2c';
import { oneOf, whole } from '../support/schema';
import { PagedBytes } from './paged-bytes';

/** A larger one takes two bytes for a place. */
const LARGEST_WITH_ONE_BYTE = 256;

export const EEPROM = definePart({
  description: 'I2C EEPROM',
  pins: ['scl', 'sda'],
  options: {
    address: { ...whole(1, 127, 'Its address on the bus.'), default: 0x50 },
    size: { ...oneOf([128, 256, 4096, 8192, 16384, 32768, 65536], 'In bytes.'), default: 256 },
    pageSize: { ...oneOf([8, 16, 32, 64, 128, 256], 'A write wraps around within so many bytes.'), default: 8 },
  },
  refusalOf: ({ size, pageSize }) => (pageSize > size ? 'a page cannot be larger than the EEPROM' : undefined),
  create({ pins, options: { address, size, pageSize } }) {
    const contents = new PagedBytes();
    /** A write begins with the bytes of a place, of which `awaited` are still to come. */
    const state = { place: 0, awaited: 0 };
    attachI2c(pins, {
      start(called) {
        state.awaited = size > LARGEST_WITH_ONE_BYTE ? 2 : 1;
        return called === address;
      },
      write(byte) {
        if (state.awaited > 0) {
          state.awaited--;
          state.place = ((state.place << 8) | byte) % size;
        } else {
          contents.write(state.place, Uint8Array.of(byte));
          state.place = (state.place & -pageSize) | ((state.place + 1) % pageSize);
        }
        return true;
      },
      read() {
        const byte = contents.read(state.place);
        state.place = (state.place + 1) % size;
        return byte;
      },
    });
    return { states: [state], save: () => contents.save() };
  },
});
