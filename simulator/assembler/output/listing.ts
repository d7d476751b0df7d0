/** Writes a whole program as assembly that assembles back to the same bytes. */

import type { Firmware } from '../../firmware/firmware';
import { holds, type Segment } from '../../firmware/image';
import { CSRS, csrName } from '../../isa/csr-names';
import { type Decoded, disassemble } from '../../isa/disassemble';
import { sizeOfInstruction } from '../../isa/encoding';
import type { InstructionSet } from '../../isa/instruction-set';
import { floatRegisterNumber, registerNumber } from '../../isa/register-names';
import { extensionDefinedIn } from '../../isa/standard';
import { hex } from '../../support/format';
import { shorten } from '../instructions/emit';
import { vocabularyOf } from '../instructions/vocabulary';
import { parseInteger } from '../source/literals';
import type { Token } from '../source/tokens';

/** Segments that lie further apart go in sections of their own, and keep their bytes but not their distance. */
const LARGEST_GAP = 16 * 2 ** 20;
const BYTES_PER_LINE = 16;
const INDENT = ' '.repeat(8);
const COMMENT_COLUMN = 44;

/** `rawAddress` is where a raw binary lies. The lines come one by one, since there can be many millions. */
export function* listProgram(firmware: Firmware, isa: InstructionSet, rawAddress: number): Generator<string> {
  const { segments: all, code, entry } = firmware.imageAt(rawAddress);
  const segments = all.filter(({ bytes }) => bytes.length > 0).toSorted((a, b) => a.address - b.address);
  if (segments.length === 0) return;
  const lister = new Lister(firmware, isa, (address) => holds(code, address), entry ?? segments[0].address);
  const codeEnd = code.reduce((last, { end }) => Math.max(last, end), 0);
  lister.findLabels(segments);
  yield `${INDENT}.option arch, ${lister.arch}`;
  yield `${INDENT}.globl  _start`;
  yield `${INDENT}.text`;
  let end = segments[0].address;
  let isText = true;
  for (const segment of segments) {
    const gap = segment.address - end;
    const enterData = function* (address: number): Generator<string> {
      // The assembler pads code to a whole instruction.
      if (!isText || address < codeEnd || (address - segments[0].address) % (lister.isCompressed ? 2 : 4)) return;
      isText = false;
      yield `${INDENT}.data`;
    };
    yield* enterData(end);
    if (gap < 0 || gap > LARGEST_GAP) yield `${INDENT}.section .at${hex(segment.address)}, "ax"`;
    else if (gap > 0) yield `${INDENT}.zero   ${gap}`;
    for (const piece of lister.piecesOf(segment)) {
      yield* enterData(piece.address);
      yield* lister.linesOf(piece);
    }
    end = segment.address + segment.bytes.length;
  }
}

type Piece = Decoded | { readonly address: number; readonly bytes: Uint8Array };

class Lister {
  isCompressed = false;
  /** Those that it has instructions of. */
  private readonly extensions = new Set(['zicsr', 'zifencei']);
  private readonly names = new Map<number, string[]>();
  private readonly variables = new Map<number, number>();
  /** The addresses at which an instruction starts. */
  private readonly starts = new Set<number>();

  constructor(
    { symbols }: Firmware,
    private readonly isa: InstructionSet,
    private readonly isCode: (address: number) => boolean,
    entry: number,
  ) {
    const taken = new Set(['_start']);
    this.names.set(entry, ['_start']);
    for (const { name, address, size, kind, sectionEnd } of symbols.all) {
      if (kind === 'data' && size > 0) this.variables.set(address, size);
      // A name is firmware's text, and has to come out as one label.
      const isPlain = /^[a-z_][\w.$]*$/i.test(name) && registerNumber(name) === undefined && !CSRS.has(name);
      if (!isPlain || taken.has(name) || address >= sectionEnd) continue;
      taken.add(name);
      const names = this.names.get(address) ?? [];
      this.names.set(address, names);
      names.push(name);
    }
  }

  /** Zcf and Zcd follow from the letters, and GNU as 2.40 has no names for them. */
  get arch(): string {
    const { extensions, isa, isCompressed } = this;
    const hasDoubles = extensions.has('d') || extensions.has('zcd');
    const floats = hasDoubles ? 'fd' : extensions.has('f') || extensions.has('zcf') ? 'f' : '';
    const words = new Set([...extensions].filter((name) => name.length > 2 && name !== 'zcf' && name !== 'zcd'));
    // With it, fld and fsd keep their size.
    if (hasDoubles && isCompressed && isa.extensions.includes('zcmp')) words.add('zcmp');
    return [`rv${isa.xlen}ima${floats}${isCompressed ? 'c' : ''}`, ...words].join('_');
  }

  findLabels(segments: readonly Segment[]): void {
    const targets = new Set<number>();
    const naming = { target: (address: number) => String(targets.add(address)), csr: csrName, xlen: this.isa.xlen };
    for (const segment of segments) {
      for (const piece of this.piecesOf(segment)) {
        if ('bytes' in piece) continue;
        this.starts.add(piece.address);
        const extension = piece.definition && extensionDefinedIn(piece.definition.place.file);
        if (extension) this.extensions.add(extension.toLowerCase());
        this.isCompressed ||= piece.size === 2 && piece.definition !== undefined;
        if (piece.definition?.class === 'branch' || piece.definition?.class === 'jump') disassemble(piece, naming);
      }
    }
    for (const address of targets) {
      if (this.starts.has(address) && !this.names.has(address)) this.names.set(address, [`.L${address.toString(16)}`]);
    }
  }

  *piecesOf({ address: start, bytes }: Segment): Generator<Piece> {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    let dataEnd = 0;
    for (let offset = 0; offset < bytes.length; ) {
      const address = start + offset;
      let room = 1;
      while (room < BYTES_PER_LINE && offset + room < bytes.length && !this.isBoundary(address + room)) room++;
      dataEnd = Math.max(dataEnd, address + (this.variables.get(address) ?? 0));
      const size = sizeOfInstruction(bytes[offset]);
      const isInstruction = this.isCode(address) && address >= dataEnd;
      if (isInstruction && address % 2 === 0 && size <= room) {
        const word = buffer.readUIntLE(offset, size);
        yield { address, size, word, definition: this.isa.decoder.decode(word) };
        offset += size;
        continue;
      }
      const length = isInstruction ? 1 : Math.min(room, dataEnd > address ? dataEnd - address : room);
      yield { address, bytes: bytes.subarray(offset, offset + length) };
      offset += length;
    }
  }

  *linesOf(piece: Piece): Generator<string> {
    const { address } = piece;
    for (const name of this.names.get(address) ?? []) yield `${name}:`;
    const place = hex(address).slice(2);
    if ('bytes' in piece) {
      yield `${INDENT}.byte   ${Array.from(piece.bytes, (byte) => hex(byte, 2)).join(', ')}  # ${place}`;
      return;
    }
    const target = (to: number): string => {
      const distance = (to - address) | 0;
      const name = this.starts.has(to) ? this.names.get(to)?.[0] : undefined;
      return name ?? `. ${distance < 0 ? '-' : '+'} ${Math.abs(distance)}`;
    };
    const text = disassemble(piece, { target, csr: csrName, xlen: this.isa.xlen });
    const aligned = text.replace(/^(\S+) /, (_, mnemonic: string) => `${mnemonic.padEnd(7)} `);
    const kept = piece.size === 4 && this.wouldShrink(text) ? `.option norvc; ${aligned}; .option rvc` : aligned;
    yield `${(INDENT + kept).padEnd(COMMENT_COLUMN - 1)} # ${place}: ${hex(piece.word, 2 * piece.size).slice(2)}`;
  }

  /** The labels of branch targets are left out, since they lie between pieces already. */
  private isBoundary(address: number): boolean {
    return this.names.has(address) || this.variables.has(address);
  }

  private wouldShrink(text: string): boolean {
    if (!this.isCompressed) return false;
    const [mnemonic, ...words] = text.replace(/\. [-+] \d+$/, 'label').split(/[ ,()]+/);
    const token = {} as Token;
    const operands = words
      .filter((word) => word !== '')
      .map((word) => {
        const value =
          registerNumber(word) ??
          (mnemonic.startsWith('f') ? floatRegisterNumber(word) : undefined) ??
          (/^-\d/.test(word) ? BigInt(word) : (parseInteger(word) ?? 0n));
        return { value, relocation: undefined, first: token, last: token };
      });
    return shorten(vocabularyOf(this.isa), mnemonic, operands, token) !== undefined;
  }
}
