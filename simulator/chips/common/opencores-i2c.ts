/** The OpenCores I2C master, as the FE310 has it. */

import { defineDevice } from '../../board/device-model';
import { I2C_PORT } from '../../board/ports/i2c';
import { declareRegisters } from '../../board/registers';
import { whole } from '../../support/schema';

const Control = { interrupts: 0x40, enable: 0x80 };
const Command = { acknowledge: 0x01, lastByte: 0x08, write: 0x10, read: 0x20, stop: 0x40, start: 0x80 };
const Status = { flag: 0x01, transferring: 0x02, busy: 0x40, notAcknowledged: 0x80 };

export const OPENCORES_I2C = defineDevice({
  description: 'I2C master',
  size: 0x1000,
  interrupts: 1,
  port: I2C_PORT,
  impliedParts(name, { eeprom: address }) {
    const pins = { scl: `${name}.scl`, sda: `${name}.sda` };
    return address ? [{ name: `${name} EEPROM`, model: 'eeprom', pins, options: { address, pageSize: 256 } }] : [];
  },
  options: { eeprom: whole(1, 127, 'The address of an EEPROM of 256 bytes on its own lines.') },
  create({ clock, interrupt, port }) {
    const state = { status: 0, command: 0, sent: 0, received: 0 };
    const refresh = (): void => interrupt((state.status & Status.flag) !== 0 && (kept.ctr & Control.interrupts) !== 0);
    const alarm = clock.createAlarm(() => {
      const { command } = state;
      if (!(state.status & Status.transferring)) return;
      let status = (state.status & ~Status.transferring) | Status.flag;
      if (command & Command.start) port.start();
      if (command & Command.write) {
        const isAcknowledged = port.write(state.sent);
        status = isAcknowledged ? status & ~Status.notAcknowledged : status | Status.notAcknowledged;
      }
      if (command & Command.read) state.received = port.read(!(command & Command.lastByte));
      if (command & Command.stop) port.stop();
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
          isSteady: true,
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
          isSteady: true,
          write: begin,
        },
      },
      refresh,
    );
    return { registers, states: [state, kept], refresh };
  },
});
