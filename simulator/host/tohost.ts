/** The `tohost` word of Spike's host interface, through which riscv-tests exits and prints. */

import type { Bus } from '../board/bus';
import type { Wiring } from '../board/wiring';
import type { MemoryPort } from '../engine/memory/port';
import type { ShadowMemory } from '../engine/memory/shadow-memory';

/** The values of the top two bytes of `tohost`, which name a device and a command. */
const SYSTEM_CALL = 0x0000;
const PUT_CHARACTER = 0x0101;

const SYS_WRITE = 64;
const SYS_EXIT = 93;
const ENOSYS = 38;

/**
 * RV32 writes `tohost` in two halves, and the upper one completes it. Some programs write only the lower half, which is
 * therefore served by itself after this many cycles.
 */
const LOWER_HALF_TIMEOUT = 200;

export function attachToHost(
  tohost: number,
  fromhost: number | undefined,
  bus: Bus,
  port: MemoryPort,
  shadow: ShadowMemory,
  wiring: Wiring,
): void {
  const { clock, console, exit } = wiring;
  if (!bus.memoryAt(tohost, 8)) return;
  const wordsAt = (address: number, count: number): Int32Array =>
    new Int32Array(Uint8Array.from(bus.bytesAt(address, 4 * count) ?? new Uint8Array(4 * count)).buffer);
  const setDoubleWord = (address: number, value: number): void => {
    port.write(address, new Uint8Array(BigInt64Array.of(BigInt(value)).buffer));
  };

  const systemCall = (block: number): void => {
    const [number, , first, , second, , third] = wordsAt(block, 8);
    const bytes = number === SYS_WRITE && (first === 1 || first === 2) && bus.bytesAt(second >>> 0, third >>> 0);
    for (const byte of bytes || []) console.write(byte);
    if (number === SYS_EXIT) exit(first);
    setDoubleWord(block, bytes ? bytes.length : -ENOSYS);
    if (fromhost !== undefined) setDoubleWord(fromhost, 1);
  };

  const serve = (): void => {
    clock.set(alarm, Infinity);
    const [low, high] = wordsAt(tohost, 2);
    if (high >>> 16 === PUT_CHARACTER) console.write(low & 0xff);
    else if (high >>> 16 === SYSTEM_CALL && low & 1) exit(low >>> 1);
    else if (high >>> 16 === SYSTEM_CALL && low !== 0) systemCall(low >>> 0);
    setDoubleWord(tohost, 0);
  };

  const alarm = clock.createAlarm(serve);
  shadow.watch(tohost, 8, (address) => {
    if (address >= tohost + 4) serve();
    else if (alarm.at === Infinity) clock.set(alarm, clock.now + LOWER_HALF_TIMEOUT);
  });
}
