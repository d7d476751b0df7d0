/** The services of Venus, by their number in `a0`, with arguments from `a1` on. No host file is in reach. */

import { A1 } from '../../isa/register-names';
import { bytesOf, integerOf } from '../../support/bytes';
import { hex } from '../../support/format';
import { type Convention, type Host, integerIn, Refusal, type Service } from './host';

const LAST_CONSOLE_FILE = 2;
/** What polling the terminal gives in `a0`. */
const Input = { ended: 0, character: 2 } as const;
/** A block of the heap has its size in the word before it. */
const BLOCK_HEADER = 4;

const onConsole =
  (service: Service): Service =>
  (host) =>
    host.argument(1) <= LAST_CONSOLE_FILE ? service(host) : -1;

function write(host: Host): number {
  host.print(host.bytes(host.argument(2), host.argument(3) * host.argument(4)));
  return host.argument(3);
}

function growHeap(host: Host): number {
  return host.allocate(host.argument(1) | 0) ?? -1;
}

/** Earlier releases of Venus gave a typed number in `a1` here, and programs for them ask again until it comes. */
function startInput(host: Host): undefined {
  if (host.awaitsPoll) {
    const line = host.readLine();
    if (line === '') throw new Refusal('service 0x130 of Venus waits for a number, but the input has ended');
    host.hart.writeRegister(A1, integerIn(line) ?? host.argument(1));
  }
  host.awaitsPoll = true;
}

/** Waits for a character where Venus would say that none has come yet. A polling loop cannot tell the difference. */
function pollTerminal(host: Host): number {
  const character = host.readCharacter();
  host.awaitsPoll = false;
  if (character === undefined || character === 10) return Input.ended;
  host.hart.writeRegister(A1, character);
  return Input.character;
}

/** Freed blocks are not used again, so a new block holds zeros. */
function allocate(host: Host, size: number): number {
  const header = size > 0 ? host.allocate(BLOCK_HEADER + size) : undefined;
  if (header === undefined) return 0;
  host.store(header, bytesOf(size, BLOCK_HEADER));
  host.blocks++;
  return header + BLOCK_HEADER;
}

function free(host: Host): undefined {
  if (host.argument(1) !== 0) host.blocks--;
}

function reallocate(host: Host): number {
  const [old, size] = [host.argument(1), host.argument(2)];
  const oldSize = old === 0 ? 0 : Number(integerOf(host.bytes(old - BLOCK_HEADER, BLOCK_HEADER)));
  const block = allocate(host, size);
  if (block !== 0) host.store(block, host.bytes(old, Math.min(size, oldSize)));
  if (block !== 0 || size === 0) free(host);
  return block;
}

/** The heap functions of service 0x3cc, by their number in `a6`. */
const LIBRARY: Convention = {
  1: (host) => allocate(host, host.argument(1)),
  2: (host) => allocate(host, host.argument(1) * host.argument(2)),
  3: reallocate,
  4: free,
  5: (host) => host.blocks,
};

function library(host: Host): number | undefined {
  const service = LIBRARY[host.argument(6)];
  if (!service) throw new Refusal(`service 0x3cc of Venus takes 1 to 5 in a6, and not ${host.argument(6) | 0}`);
  return service(host);
}

/** Venus reports an unknown service and goes on. The numbers from 0x100 on are for its boards with lamps and motors. */
export function unknownToVenus(host: Host): undefined {
  const number = host.argument(0) | 0;
  if (number >= 0x100 && number < 0x130) throw new Refusal(`service ${hex(number, 3)} of Venus needs graphics`);
  return host.print(`Invalid ecall ${number}\n`);
}

export const VENUS: Convention = {
  1: (host) => host.print(String(host.argument(1) | 0)),
  4: (host) => host.print(host.string(host.argument(1))),
  5: (host) => integerIn(Buffer.from(host.string(host.argument(1))).toString('latin1')) ?? 0,
  9: growHeap,
  10: (host) => host.exit(0),
  11: (host) => host.print(Uint8Array.of(host.argument(1))),
  13: () => -1,
  14: onConsole((host) => host.read(host.argument(2), host.argument(3))),
  15: onConsole(write),
  16: onConsole(() => 0),
  17: (host) => host.exit(host.argument(1)),
  18: onConsole(() => 0),
  19: onConsole(() => 0),
  20: onConsole(() => 0),
  34: (host) => host.print(hex(host.argument(1))),
  304: startInput,
  305: pollTerminal,
  972: library,
};
