/** A terminal on two pins. It shows what it receives on the console, and sends what is typed there. */

import { definePart } from '../board/part-model';
import { attachUart } from '../board/ports/uart';
import { whole } from '../support/schema';

export const SERIAL_TERMINAL = definePart({
  description: 'Serial terminal',
  pins: ['rx', 'tx'],
  options: { baud: { ...whole(50, 10_000_000, 'The bits in a second.'), default: 115_200 } },
  create({ pins, clock, console, options: { baud } }) {
    const send = attachUart(pins, clock, { baud, receive: (byte) => console.write(byte), next: () => console.read() });
    console.onInput.push(send);
    return { states: [] };
  },
});
