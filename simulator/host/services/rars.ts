/** The services of RARS, by their number in `a7`. Its dialogs use the console, and its sounds are silent. */

import { A1 } from '../../isa/register-names';
import { hex } from '../../support/format';
import { type Convention, type Host, integerIn, Refusal, type Service } from './host';
import { NEWLIB } from './newlib';
import { printNumber, readNumber, setResult } from './rars-floats';

/** RARS draws from `java.util.Random`, whose documentation gives this generator. */
const Generator = { multiplier: 0x5deece66dn, increment: 0xbn, bits: 48 } as const;
const DialogStatus = { ok: 0, invalid: -1, cancelled: -2, empty: -3, tooLong: -4 } as const;

function readInteger(host: Host): number {
  const line = host.readLine();
  const value = integerIn(line);
  if (value !== undefined) return value;
  throw host.badInput('service 5 reads a whole number', line);
}

/** Stores as much of a line as fits with a terminating zero. */
function storeLine(host: Host, line: string, address: number, room: number): undefined {
  if (room > 0) host.store(address, Buffer.from(`${line.slice(0, room - 1)}\0`, 'latin1'));
}

function growHeap(host: Host): number {
  const size = host.argument(0) | 0;
  const address = size < 0 ? undefined : host.allocate(size);
  if (address === undefined) throw new Refusal(`service 9 cannot add ${size} bytes to the heap`);
  return address;
}

function time(host: Host): number {
  host.hart.writeRegister(A1, Math.floor(host.milliseconds / 2 ** 32));
  return host.milliseconds % 2 ** 32;
}

function sleep(host: Host): undefined {
  host.millisecondsSlept += Math.max(0, host.argument(0) | 0);
}

function setGenerator(host: Host, state: bigint): undefined {
  host.generators = new Map(host.generators).set(host.argument(0), BigInt.asUintN(Generator.bits, state));
}

/** A generator that was given no seed is seeded with its own number, so that runs repeat. */
function randomBits(host: Host, count: number): number {
  const last = host.generators.get(host.argument(0)) ?? BigInt(host.argument(0)) ^ Generator.multiplier;
  const state = BigInt.asUintN(Generator.bits, last * Generator.multiplier + Generator.increment);
  setGenerator(host, state);
  return Number(state >> BigInt(Generator.bits - count));
}

function randomBelow(host: Host): number {
  const bound = host.argument(1) | 0;
  if (bound <= 0) throw new Refusal(`service 42 needs a bound above 0 in a1, and not ${bound}`);
  if ((bound & -bound) === bound) return Math.floor(randomBits(host, 31) / (2 ** 31 / bound));
  for (;;) {
    const bits = randomBits(host, 31);
    if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound;
  }
}

function ask(host: Host, hint = ''): string {
  return host.readLine(Buffer.concat([host.string(host.argument(0)), Buffer.from(`${hint} `)]));
}

function statusOf(line: string, otherwise: number): number {
  return line === '' ? DialogStatus.cancelled : line === '\n' ? DialogStatus.empty : otherwise;
}

function confirm(host: Host): number {
  const answer = 'yn'.indexOf(ask(host, ' (y/n)').trim().toLowerCase()[0]);
  return answer < 0 ? 2 : answer;
}

function askInteger(host: Host): number {
  const line = ask(host);
  const value = integerIn(line);
  host.hart.writeRegister(A1, statusOf(line, value === undefined ? DialogStatus.invalid : DialogStatus.ok));
  return value ?? 0;
}

function askString(host: Host): undefined {
  const line = ask(host);
  const room = host.argument(2) | 0;
  const status = statusOf(line, line.length > room ? DialogStatus.tooLong : DialogStatus.ok);
  if (line.length > 1) storeLine(host, line, host.argument(1), room);
  host.hart.writeRegister(A1, status);
}

const message =
  (detail: (host: Host) => Uint8Array | string): Service =>
  (host) => {
    for (const part of [host.string(host.argument(0)), detail(host), '\n']) host.print(part);
    return undefined;
  };

export const RARS: Convention = {
  ...NEWLIB,
  1: (host) => host.print(String(host.argument(0) | 0)),
  2: (host) => printNumber(host, 4),
  3: (host) => printNumber(host, 8),
  4: (host) => host.print(host.string(host.argument(0))),
  5: readInteger,
  6: (host) => readNumber(host, 4),
  7: (host) => readNumber(host, 8),
  8: (host) => storeLine(host, host.readLine(), host.argument(0), host.argument(1) | 0),
  9: growHeap,
  10: (host) => host.exit(0),
  11: (host) => host.print(Uint8Array.of(host.argument(0))),
  12: (host) => host.readCharacter() ?? -1,
  17: () => -1,
  30: time,
  31: () => undefined,
  32: sleep,
  33: () => undefined,
  34: (host) => host.print(hex(host.argument(0) >>> 0)),
  35: (host) => host.print((host.argument(0) >>> 0).toString(2).padStart(32, '0')),
  36: (host) => host.print(String(host.argument(0) >>> 0)),
  40: (host) => setGenerator(host, BigInt(host.argument(1) | 0) ^ Generator.multiplier),
  41: (host) => randomBits(host, 32) | 0,
  42: randomBelow,
  43: (host) => setResult(host, randomBits(host, 24) / 2 ** 24, 4),
  44: (host) => setResult(host, (randomBits(host, 26) * 2 ** 27 + randomBits(host, 27)) / 2 ** 53, 8),
  50: confirm,
  51: askInteger,
  54: askString,
  55: message(() => ''),
  56: message((host) => String(host.argument(1) | 0)),
  59: message((host) => host.string(host.argument(1))),
  1024: () => -1,
};
