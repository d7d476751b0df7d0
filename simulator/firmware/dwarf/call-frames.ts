/** Call frame information from `.debug_frame` and `.eh_frame` (DWARF 5, section 6.4): how to find a caller's registers. */

import { wrapAddress } from '../../support/address';
import { lastAtOrBelow } from '../../support/search';
import { type AddressRange, holds } from '../image';
import { MalformedError, Reader } from '../reader';
import type { DebugInfo } from './debug-info';
import { readUnit } from './forms';

export type Rule =
  | { readonly kind: 'undefined' | 'same' }
  /** Saved at, or equal to, the canonical frame address plus an offset. */
  | { readonly kind: 'saved' | 'value'; readonly offset: number }
  | { readonly kind: 'register'; readonly number: number }
  | { readonly kind: 'savedAt' | 'valueOf'; readonly expression: Uint8Array };

export interface FrameRules {
  cfa: { register: number; offset: number; expression?: Uint8Array };
  registers: Map<number, Rule>;
  readonly returnColumn: number;
}

/** A common information entry. */
interface Common {
  readonly addressSize: number;
  readonly codeAlignment: number;
  readonly dataAlignment: number;
  readonly returnColumn: number;
  readonly pointerEncoding: number;
  readonly hasAugmentationData: boolean;
  readonly instructions: Uint8Array;
}

interface Description extends AddressRange {
  readonly common: Common;
  readonly instructions: Uint8Array;
}

const Instruction = {
  nop: 0x00,
  set_loc: 0x01,
  advance_loc1: 0x02,
  advance_loc4: 0x04,
  offset_extended: 0x05,
  restore_extended: 0x06,
  undefined: 0x07,
  same_value: 0x08,
  register: 0x09,
  remember_state: 0x0a,
  restore_state: 0x0b,
  def_cfa: 0x0c,
  def_cfa_register: 0x0d,
  def_cfa_offset: 0x0e,
  def_cfa_expression: 0x0f,
  expression: 0x10,
  offset_extended_sf: 0x11,
  def_cfa_sf: 0x12,
  def_cfa_offset_sf: 0x13,
  val_offset: 0x14,
  val_offset_sf: 0x15,
  val_expression: 0x16,
  GNU_args_size: 0x2e,
  advance_loc: 0x40,
  offset: 0x80,
  restore: 0xc0,
} as const;

const PC_RELATIVE = 0x10;
const PointerFormat = { address: 0x0, udata4: 0x3, udata8: 0x4, sdata4: 0xb, sdata8: 0xc } as const;
/** Rules for other registers are dropped, since each remembered state is a copy of all the rules. */
const INTEGER_AND_FLOAT_REGISTERS = 64;
const MOST_REMEMBERED = 1000;

export class CallFrames {
  private readonly descriptions: Description[] = [];
  private isIndexed = false;

  /** `ehFrameAddress` is where `.eh_frame` is loaded, which its pointers are relative to. */
  constructor(
    private readonly info: DebugInfo,
    private readonly ehFrameAddress: number,
  ) {}

  /** Before DWARF 4, and in `.eh_frame`, nothing says how wide an address is. */
  rulesAt(pc: number, xlen = 32): FrameRules | undefined {
    if (!this.isIndexed) {
      this.isIndexed = true;
      this.info.tolerate(() => this.index('.debug_frame', undefined, xlen));
      this.info.tolerate(() => this.index('.eh_frame', this.ehFrameAddress, xlen));
      this.descriptions.sort((a, b) => a.address - b.address);
    }
    const description = this.descriptions[lastAtOrBelow(this.descriptions, pc)] as Description | undefined;
    if (!description || pc >= description.end) return undefined;
    const { common } = description;
    return this.info.tolerate(() => {
      const rules: FrameRules = {
        cfa: { register: 0, offset: 0 },
        registers: new Map(),
        returnColumn: common.returnColumn,
      };
      execute(common.instructions, common, rules, description.address, Infinity);
      execute(description.instructions, common, rules, description.address, pc);
      return rules;
    });
  }

  private index(name: string, loadAddress: number | undefined, xlen: number): void {
    const section = this.info.sections.reader(name);
    const commons = new Map<number, Common>();
    const atZero: Description[] = [];
    while (!section.isAtEnd) {
      const { reader, offsetSize } = readUnit(section);
      if (reader.isAtEnd) continue;
      const at = reader.position;
      const id = reader.unsigned(offsetSize);
      if (loadAddress === undefined ? id >= 256 ** offsetSize - 1 : id === 0) continue;
      const commonAt = loadAddress === undefined ? id : at - id;
      const common = commons.get(commonAt) ?? readCommon(this.info.sections.reader(name, commonAt), xlen / 8);
      commons.set(commonAt, common);
      const base = common.pointerEncoding & PC_RELATIVE ? (loadAddress ?? 0) + reader.position : 0;
      const address = wrapAddress(base + readPointer(reader, common.pointerEncoding, common.addressSize), xlen);
      const end = address + readPointer(reader, common.pointerEncoding, common.addressSize);
      if (common.hasAugmentationData) reader.skip(reader.uleb());
      const instructions = reader.bytes.subarray(reader.position);
      // A linker takes discarded functions out of `.eh_frame`, but leaves them in `.debug_frame`.
      const list = address === 0 && loadAddress === undefined ? atZero : this.descriptions;
      if (end > address && holds(this.info.code, address)) list.push({ address, end, common, instructions });
    }
    const kept = this.info.discards.frameAtZero(atZero);
    if (kept) this.descriptions.push(kept);
  }
}

function readCommon(section: Reader, addressSize: number): Common {
  const { reader, offsetSize } = readUnit(section);
  reader.skip(offsetSize);
  const version = reader.u8();
  const augmentation = reader.string();
  if (version >= 4) reader.skip(2);
  const [codeAlignment, dataAlignment, returnColumn] = [
    reader.uleb(),
    reader.sleb(),
    version === 1 ? reader.u8() : reader.uleb(),
  ];
  const hasAugmentationData = augmentation.startsWith('z');
  const data = new Reader(reader.take(hasAugmentationData ? reader.uleb() : 0), section.name);
  let pointerEncoding = 0;
  for (const letter of augmentation) {
    if (letter === 'R') pointerEncoding = data.u8();
    else if (letter === 'P') readPointer(data, data.u8(), addressSize);
    else if (letter === 'L') data.u8();
  }
  const instructions = reader.bytes.subarray(reader.position);
  return {
    addressSize,
    codeAlignment,
    dataAlignment,
    returnColumn,
    pointerEncoding,
    hasAugmentationData,
    instructions,
  };
}

function readPointer(reader: Reader, encoding: number, addressSize: number): number {
  const format = encoding & 0xf;
  if (format === PointerFormat.address) return reader.address(addressSize);
  if (format === PointerFormat.udata4) return reader.u32();
  if (format === PointerFormat.sdata4) return reader.u32() | 0;
  if (format === PointerFormat.udata8 || format === PointerFormat.sdata8) return reader.address(8);
  throw new MalformedError(`${reader.name} has a pointer of the unsupported encoding ${encoding}`);
}

/** Applies the instructions that hold at `pc`, for code that starts at `start`. */
function execute(instructions: Uint8Array, common: Common, rules: FrameRules, start: number, pc: number): void {
  const reader = new Reader(instructions, 'the call frame information');
  const initial = new Map(rules.registers);
  const remembered: Pick<FrameRules, 'cfa' | 'registers'>[] = [];
  const set = (number: number, rule: Rule): void => {
    if (number < INTEGER_AND_FLOAT_REGISTERS) rules.registers.set(number, rule);
  };
  const restore = (number: number): void => set(number, initial.get(number) ?? { kind: 'same' });
  const remember = (): void => {
    if (remembered.length === MOST_REMEMBERED) throw new MalformedError(`${reader.name} remembers too many states`);
    remembered.push({ cfa: rules.cfa, registers: new Map(rules.registers) });
  };
  const scaled = (signed: boolean): number => common.dataAlignment * (signed ? reader.sleb() : reader.uleb());
  const block = (): Uint8Array => reader.take(reader.uleb());
  for (let location = start; !reader.isAtEnd && location <= pc; ) {
    const byte = reader.u8();
    const [code, operand] = byte & 0xc0 ? [byte & 0xc0, byte & 0x3f] : [byte, 0];
    if (code === Instruction.advance_loc) location += common.codeAlignment * operand;
    else if (code >= Instruction.advance_loc1 && code <= Instruction.advance_loc4) {
      location += common.codeAlignment * reader.unsigned(1 << (code - Instruction.advance_loc1));
    } else if (code === Instruction.set_loc) location = reader.address(common.addressSize);
    else if (code === Instruction.offset) set(operand, { kind: 'saved', offset: scaled(false) });
    else if (code === Instruction.offset_extended) set(reader.uleb(), { kind: 'saved', offset: scaled(false) });
    else if (code === Instruction.offset_extended_sf) set(reader.uleb(), { kind: 'saved', offset: scaled(true) });
    else if (code === Instruction.val_offset) set(reader.uleb(), { kind: 'value', offset: scaled(false) });
    else if (code === Instruction.val_offset_sf) set(reader.uleb(), { kind: 'value', offset: scaled(true) });
    else if (code === Instruction.restore) restore(operand);
    else if (code === Instruction.restore_extended) restore(reader.uleb());
    else if (code === Instruction.undefined) set(reader.uleb(), { kind: 'undefined' });
    else if (code === Instruction.same_value) set(reader.uleb(), { kind: 'same' });
    else if (code === Instruction.register) set(reader.uleb(), { kind: 'register', number: reader.uleb() });
    else if (code === Instruction.expression) set(reader.uleb(), { kind: 'savedAt', expression: block() });
    else if (code === Instruction.val_expression) set(reader.uleb(), { kind: 'valueOf', expression: block() });
    else if (code === Instruction.remember_state) remember();
    else if (code === Instruction.restore_state) Object.assign(rules, remembered.pop());
    else if (code === Instruction.def_cfa) rules.cfa = { register: reader.uleb(), offset: reader.uleb() };
    else if (code === Instruction.def_cfa_sf) rules.cfa = { register: reader.uleb(), offset: scaled(true) };
    else if (code === Instruction.def_cfa_register) rules.cfa = { register: reader.uleb(), offset: rules.cfa.offset };
    else if (code === Instruction.def_cfa_offset) rules.cfa = { ...rules.cfa, offset: reader.uleb() };
    else if (code === Instruction.def_cfa_offset_sf) rules.cfa = { ...rules.cfa, offset: scaled(true) };
    else if (code === Instruction.def_cfa_expression) rules.cfa = { ...rules.cfa, expression: block() };
    else if (code === Instruction.GNU_args_size) reader.uleb();
    else if (code !== Instruction.nop) throw new MalformedError(`${reader.name} has the unknown instruction ${code}`);
  }
}
