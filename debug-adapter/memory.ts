/** The requests behind the memory editor and the Disassembly view. */

import type { DebugProtocol } from '@vscode/debugprotocol';
import { hex, InputError, locate } from '../simulator';
import { listInstructions, MOST_LISTED } from '../simulator/debug';
import { addressOfBits, wrapAddress } from '../simulator/support/address';
import type { Client } from './client';
import type { Target } from './launch';

const LARGEST_READ = 2 ** 20;

export function parseAddress(reference: string, xlen: number, offset = 0): number {
  const isNumber = /^\s*(0x[\da-f]+|\d+)\s*$/i.test(String(reference)) && Number.isInteger(offset);
  const bits = isNumber ? BigInt(reference) + BigInt(offset) : -1n;
  if (bits !== BigInt.asUintN(xlen, bits)) throw new InputError(`"${reference}" is not an address`);
  return addressOfBits(bits);
}

/** These requests name no frame, so addresses are those of the one whose variables were last asked for. */
export function readMemory(
  { machine, debugger: session }: Target,
  request: DebugProtocol.ReadMemoryArguments,
): DebugProtocol.ReadMemoryResponse['body'] {
  const address = parseAddress(request.memoryReference, machine.xlen) + (request.offset ?? 0);
  const count = Math.max(0, Math.min(request.count | 0, LARGEST_READ));
  const bytes = session.view.space.peek(address, count);
  return {
    address: hex(Math.max(0, address)),
    data: Buffer.from(bytes).toString('base64'),
    unreadableBytes: count - bytes.length,
  };
}

export function writeMemory(
  target: Target,
  request: DebugProtocol.WriteMemoryArguments,
): DebugProtocol.WriteMemoryResponse['body'] {
  const bytes = new Uint8Array(Buffer.from(String(request.data), 'base64'));
  target.debugger.write(parseAddress(request.memoryReference, target.machine.xlen, request.offset), bytes);
  return { bytesWritten: bytes.length };
}

export function disassemble(
  target: Target,
  client: Client,
  request: DebugProtocol.DisassembleArguments,
): DebugProtocol.DisassembledInstruction[] {
  const { memoryReference, offset, instructionOffset = 0, instructionCount } = request;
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
      instruction: code.text,
      symbol: within?.address === address ? within.name : undefined,
      location: path ? client.toSource(path) : undefined,
      line: path ? client.toLine(line.line) : undefined,
    };
  });
}
