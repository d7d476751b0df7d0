/** The system calls that newlib makes, by their number in `a7`. Only the console is in reach, and no host file. */

import type { Convention, Host, Service } from './host';

const ErrorNumber = { badFile: 9, denied: 13, notSeekable: 29 } as const;
const LAST_CONSOLE_FILE = 2;
/** The size of the kernel's `struct stat`, the offset of its mode, and the mode of a terminal. */
const Status = { size: 128, modeOffset: 16, characterDevice: 0o020620 } as const;

const denied: Service = () => -ErrorNumber.denied;

const onConsole =
  (service: Service): Service =>
  (host) =>
    host.argument(0) <= LAST_CONSOLE_FILE ? service(host) : -ErrorNumber.badFile;

function write(host: Host): number {
  host.print(host.bytes(host.argument(1), host.argument(2)));
  return host.argument(2);
}

function status(host: Host): number {
  const bytes = Buffer.alloc(Status.size);
  bytes.writeUInt32LE(Status.characterDevice, Status.modeOffset);
  host.store(host.argument(1), bytes);
  return 0;
}

/** A service that stores the time: seconds in 64 bits, and then their fraction in `perSecond`ths. */
const time =
  (argument: number, perSecond: number): Service =>
  (host) => {
    const ticks = host.wiring.clock.ticks(perSecond);
    const words = Uint32Array.of(Math.floor(ticks / perSecond), 0, ticks % perSecond);
    host.store(host.argument(argument), new Uint8Array(words.buffer));
    return 0;
  };

function moveBreak(host: Host): number {
  host.setHeapEnd(host.argument(0));
  return host.heapEnd;
}

export const NEWLIB: Convention = {
  // Paths: getcwd, faccessat, openat, fstatat, and the older open, link, unlink, mkdir, access, stat and lstat.
  ...Object.fromEntries([17, 48, 56, 79, 1024, 1025, 1026, 1030, 1033, 1038, 1039].map((number) => [number, denied])),
  57: onConsole(() => 0),
  62: onConsole(() => -ErrorNumber.notSeekable),
  63: onConsole((host) => host.read(host.argument(1), host.argument(2))),
  64: onConsole(write),
  80: onConsole(status),
  93: (host) => host.exit(host.argument(0)),
  94: (host) => host.exit(host.argument(0)),
  169: time(0, 1e6),
  172: () => 1,
  214: moveBreak,
  403: time(1, 1e9),
};
