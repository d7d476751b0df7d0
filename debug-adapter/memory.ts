/** The requests behind the memory editor and the Disassembly view. */

import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError, locate } from '../simulator';
import type { Bus } from '../simulator/board/bus';
import { listInstructions, MOST_LISTED } from '../simulator/debug';
import type { AddressSpace } from '../simulator/engine/memory/address-space';
import { PAGE_SIZE } from '../simulator/hart/paging';
import { addressOfBits, wrapAddress } from '../simulator/support/address';
import { hex } from '../simulator/support/format';
import type { Client } from './client';
import type { Target } from './launch';

const LARGEST_READ = 2 ** 20;
/** How far a page table is searched for the end of a gap. */
const SEARCHED_PAGES = 4096;

export function parseAddress(reference: string, xlen: number, offset = 0): number {
  const isNumber = /^\s*(0x[\da-f]+|\d+)\s*$/i.test(String(reference)) && Number.isInteger(offset);
  const bits = isNumber ? BigInt(reference) + BigInt(offset) : -1n;
  if (bits !== BigInt.asUintN(xlen, bits)) throw new InputError(`"${reference}" is not an address`);
  return addressOfBits(bits);
}

/**
 * These requests name no frame, so addresses are those of the one whose variables were last asked for. VS Code takes
 * `unreadableBytes` after some data for the rest of what it asked for, and would show zeros for any difference.
 */
export function readMemory(
  { machine, debugger: session }: Target,
  request: DebugProtocol.ReadMemoryArguments,
  isVsCode = false,
): DebugProtocol.ReadMemoryResponse['body'] {
  const { count: wanted, offset = 0 } = request;
  if (!Number.isSafeInteger(offset) || !Number.isSafeInteger(wanted) || wanted < 0)
    throw new InputError('"offset" and "count" are whole numbers of bytes');
  const address = parseAddress(request.memoryReference, machine.xlen) + offset;
  const count = Math.min(wanted, LARGEST_READ);
  const { space } = session.view;
  const bytes = Buffer.concat(readableRuns(space, address, count));
  const rest = count - bytes.length;
  const isRest = rest === 0 || (isVsCode && bytes.length > 0);
  return {
    address: hex(Math.max(0, address)),
    data: bytes.toString('base64'),
    unreadableBytes: isRest ? rest : (distanceToReadable(space, machine.system.bus, address + bytes.length) ?? rest),
  };
}

export function writeMemory(
  { machine, debugger: session }: Target,
  { memoryReference, offset = 0, allowPartial, data }: DebugProtocol.WriteMemoryArguments,
): DebugProtocol.WriteMemoryResponse['body'] {
  if (typeof data !== 'string' || /[^\w\s+/=-]/.test(data)) throw new InputError('"data" must be in base64');
  const bytes = new Uint8Array(Buffer.from(data, 'base64'));
  const address = parseAddress(memoryReference, machine.xlen, offset);
  const runs = readableRuns(session.view.space, address, bytes.length);
  const mapped = runs.reduce((sum, { length }) => sum + length, 0);
  if (mapped < bytes.length && !allowPartial)
    throw new InputError(`cannot write ${hex(address + mapped)}: nothing is mapped there`);
  let bytesWritten = 0;
  for (const { length } of runs) {
    session.write(address + bytesWritten, bytes.subarray(bytesWritten, bytesWritten + length));
    bytesWritten += length;
  }
  return allowPartial ? { offset, bytesWritten } : { bytesWritten };
}

/** The bytes up to the first that is not mapped, in one run for each memory or device. */
function readableRuns(space: AddressSpace, address: number, count: number): Uint8Array[] {
  const runs: Uint8Array[] = [];
  for (let done = 0; address >= 0 && done < count; ) {
    const run = space.peek(address + done, count - done);
    if (run.length === 0) break;
    runs.push(run);
    done += run.length;
  }
  return runs;
}

/** From an address that cannot be read to the next that can, if one is found. */
function distanceToReadable(space: AddressSpace, bus: Bus, address: number): number | undefined {
  const bases = [...bus.memories, ...bus.devices].map(({ base }) => base);
  const gapAt = (physical: number): number =>
    bus.peek(physical, 1).length > 0
      ? 0
      : bases.reduce((least, base) => (base > physical ? Math.min(least, base - physical) : least), Infinity);
  if (!space.isPaged) return gapAt(address) < Infinity ? gapAt(address) : undefined;
  for (let at = Math.max(0, address); at < address + SEARCHED_PAGES * PAGE_SIZE; ) {
    const inPage = PAGE_SIZE - (at % PAGE_SIZE);
    const physical = space.physicalOf(at);
    const gap = physical === undefined ? Infinity : gapAt(physical);
    if (gap < inPage) return at + gap - address;
    at += inPage;
  }
  return undefined;
}

export function disassemble(
  target: Target,
  client: Client,
  request: DebugProtocol.DisassembleArguments,
): DebugProtocol.DisassembledInstruction[] {
  const { memoryReference, offset, instructionOffset = 0, instructionCount, resolveSymbols = true } = request;
  if (!(Math.abs(instructionOffset) <= MOST_LISTED && instructionCount >= 0 && instructionCount <= MOST_LISTED)) {
    throw new InputError(`at most ${MOST_LISTED} instructions can be disassembled at once`);
  }
  const listed = listInstructions(
    target.debugger,
    parseAddress(memoryReference, target.machine.xlen, offset),
    instructionOffset | 0,
    instructionCount | 0,
  );
  return listed.map(({ address, code }) => {
    // VS Code takes -1 to mean that there is no such address.
    if (address !== wrapAddress(address, target.machine.xlen))
      return { address: '-1', instruction: '', presentationHint: 'invalid' };
    if (!code) return { address: hex(address), instruction: '(no memory)', presentationHint: 'invalid' };
    const { function: within, line } = locate(target.machine, address);
    const path = line && target.sources.find(line.file);
    return {
      address: hex(address),
      instructionBytes: hex(code.word, 2 * code.size).slice(2),
      instruction: resolveSymbols ? code.text : code.text.replace(/ <.*>$/s, ''),
      symbol: resolveSymbols && within?.address === address ? within.name : undefined,
      location: path ? client.toSource(path) : undefined,
      line: path ? client.toLine(line.line) : undefined,
    };
  });
}
