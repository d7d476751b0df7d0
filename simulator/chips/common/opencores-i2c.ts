/** The OpenCores I2C master, as the FE310 has it. An EEPROM of 256 bytes can be put on its bus; nothing else answers. */

import type { DeviceModel } from '../../board/device';
import { declareRegisters } from '../../board/registers';

const Control = { interrupts: 0x40, enable: 0x80 };
const Command = { acknowledge: 0x01, write: 0x10, read: 0x20, stop: 0x40, start: 0x80 };
const Status = { flag: 0x01, transferring: 0x02, busy: 0x40, notAcknowledged: 0x80 };

export const OPENCORES_I2C: DeviceModel = {
  description: 'I2C master',
  size: 0x1000,
  interrupts: 1,
  create({ clock, interrupt, options }) {
    const state = { status: 0, command: 0, sent: 0, received: 0 };
    const eeprom = {
      expects: 'nothing' as 'nothing' | 'place' | 'data',
      place: 0,
      bytes: new Uint8Array(256).fill(0xff),
    };
    /** Returns whether the byte is acknowledged. */
    const send = (byte: number, isAddress: boolean): boolean => {
      if (isAddress) eeprom.expects = byte >> 1 !== options.eeprom ? 'nothing' : byte & 1 ? 'data' : 'place';
      else if (eeprom.expects === 'place') Object.assign(eeprom, { expects: 'data', place: byte });
      else if (eeprom.expects === 'data') eeprom.bytes = eeprom.bytes.with(eeprom.place++ % 256, byte);
      return eeprom.expects !== 'nothing';
    };
    const refresh = (): void => interrupt((state.status & Status.flag) !== 0 && (kept.ctr & Control.interrupts) !== 0);
    const alarm = clock.createAlarm(() => {
      const { command } = state;
      if (!(state.status & Status.transferring)) return;
      let status = (state.status & ~Status.transferring) | Status.flag;
      if (command & Command.write) {
        const isAcknowledged = send(state.sent, (command & Command.start) !== 0);
        status = isAcknowledged ? status & ~Status.notAcknowledged : status | Status.notAcknowledged;
      }
      if (command & Command.read)
        state.received = eeprom.expects === 'data' ? eeprom.bytes[eeprom.place++ % 256] : 0xff;
      if (command & Command.stop) eeprom.expects = 'nothing';
      state.status = command & Command.stop ? status & ~Status.busy : status;
      refresh();
    });
    const begin = (command: number): void => {
      if (command & Command.acknowledge) state.status &= ~Status.flag;
      const bits =
        (command & (Command.read | Command.write) ? 9 : 0) +
        Number((command & Command.start) !== 0) +
        Number((command & Command.stop) !== 0);
      if (bits === 0 || !(kept.ctr & Control.enable) || state.status & Status.transferring) return;
      state.command = command;
      state.status |= Status.transferring | (command & Command.start ? Status.busy : 0);
      clock.set(alarm, clock.now + bits * 5 * (256 * kept.prer_hi + kept.prer_lo + 1));
    };
    const byte = { value: [[7, 0], ''] } as const;
    const { kept, registers } = declareRegisters<'prer_lo' | 'prer_hi' | 'ctr' | 'txr_rxr' | 'cr_sr'>(
      {
        prer_lo: {
          offset: 0x00,
          description: 'A bit takes five times the prescaler and one, in cycles.',
          reset: 0xff,
          fields: byte,
        },
        prer_hi: { offset: 0x04, description: 'The high byte of the prescaler.', reset: 0xff, fields: byte },
        ctr: {
          offset: 0x08,
          description: 'Control.',
          fields: { ien: [6, 'Enables the interrupt.'], en: [7, 'Enables the master.'] },
        },
        txr_rxr: {
          offset: 0x0c,
          description: 'A write gives the byte to send, and a read the last one received.',
          read: () => state.received,
          write(value) {
            state.sent = value & 0xff;
          },
        },
        cr_sr: {
          offset: 0x10,
          description: 'A write is a command, and a read gives the status.',
          actsOnOne: 0xff,
          fields: {
            if: [0, 'A transfer has ended. A written 1 clears it.'],
            tip: [1, 'A transfer is under way.'],
            al: [5, 'Arbitration was lost.'],
            busy: [6, 'The bus is between a start and a stop.'],
            rxack: [7, 'The answer to the last byte.', ['acknowledged', 'not acknowledged']],
          },
          read: () => state.status,
          write: begin,
        },
      },
      refresh,
    );
    return { registers, states: [state, kept, eeprom], refresh };
  },
};
