/** Decodes each instruction once, and forgets it when a byte that it was made from changes, or its page is mapped elsewhere. */

import type { Bus } from '../board/bus';
import { Exception } from '../hart/causes';
import { PAGE_SIZE, pageOf } from '../hart/paging';
import { sizeOfInstruction } from '../isa/encoding';
import type { Instruction } from '../isa/instruction';
import type { InstructionSet } from '../isa/instruction-set';
import type { CodePage } from './memory/code-pages';
import type { FetchFault, Fetching, Halves } from './memory/fetching';
import type { Mmu } from './memory/mmu';
import { ShadowFlag, type ShadowMemory } from './memory/shadow-memory';
import { Outlines } from './outlines';
import { type Execute, LARGEST_UNBOXED, type Origin, type Placement, Predecoded } from './predecoded';
import { Specialisations } from './specialised';
import { emptyTally, type Tallies, type Tally } from './tallies';

/** Beyond this many instructions the cache starts afresh. */
const CAPACITY = 1 << 20;
/** The most bytes that a decoded instruction depends on: its own, and those after it that a timing model may read. */
const LONGEST_SPAN = 16;

/** The words of `ret` and `c.ret`. A function that has a stand-in is decoded as one of them. */
const [RETURN, COMPRESSED_RETURN] = [0x8067, 0x8082];

/** A 32-bit address is made signed, since V8 holds such a key without boxing. */
const keyOf = (address: number): number => (address < 2 ** 32 ? address | 0 : address);

export interface Executors {
  of(definition: Instruction, word: number, address: number): Execute;
  raising(code: number, value: number): Execute;
}

export class CodeCache implements Origin {
  readonly xlen: number;
  readonly specialisations: Specialisations;
  readonly outlines = new Outlines();
  /** The countdown of a newly decoded instruction. */
  firstCountdown = 0;
  onDecode: (instruction: Predecoded) => void = () => {};
  readonly onForget: ((instruction: Predecoded) => void)[] = [];
  readonly onBreakpointToggled: ((instruction: Predecoded) => void)[] = [];
  /** Reads virtual memory, with no side effect. */
  peekBytes: (address: number, size: number) => Uint8Array = () => new Uint8Array(0);
  /** The stand-in of each function that a what-if has given a price, by the function's address. */
  readonly standIns = new Map<number, Execute>();
  /** The decoded instructions, by virtual address. */
  private readonly instructions = new Map<number, Predecoded>();
  private readonly breakpoints = new Set<number>();
  private readonly unrecorded: Tally = emptyTally();
  private serial = 0;

  constructor(
    private readonly isa: InstructionSet,
    private readonly bus: Bus,
    private readonly shadow: ShadowMemory,
    private readonly mmu: Mmu,
    private readonly fetching: Fetching,
    private readonly executors: Executors,
    /** Absent unless the run is profiled. */
    private readonly tallies: Tallies | undefined,
  ) {
    this.xlen = isa.xlen;
    this.specialisations = new Specialisations(isa.floats?.registers);
  }

  /** The instruction at `address`, if it has been decoded. */
  known(address: number): Predecoded | undefined {
    return this.instructions.get(keyOf(address));
  }

  get all(): Iterable<Predecoded> {
    return this.instructions.values();
  }

  /** What cannot be fetched or decoded becomes an instruction that traps. The hart and its TLBs stay as they are. */
  fetch(address: number): Predecoded {
    const known = this.instructions.get(keyOf(address));
    if (!this.mmu.isOn) {
      if (known) return known;
      const plain = this.bytesOf(address);
      if (!this.mmu.guards.overlap(address, plain?.length ?? 2)) return this.decode(address, plain, undefined);
      this.mmu.turnOn();
    }
    if (known?.isOpen) return known;
    const halves = this.fetching.locate(address);
    if ('code' in halves) return this.faulting(address, halves);
    if (known?.physical === halves.start && known.physicalEnd === halves.end) return known;
    if (this.mmu.pages.isFull) this.forgetAll();
    const bytes = this.bytesIn(halves);
    const first = this.pageAt(address, halves.start);
    const last = this.pageAt(this.fetching.lastHalfOf(address, bytes.length), halves.end);
    return this.decode(address, bytes, { ...halves, first, last });
  }

  /** To be called when the `size` bytes at a physical address have changed. */
  invalidate(address: number, size: number): void {
    if (!this.mmu.isOn) {
      this.forgetAt(address, size);
      return;
    }
    for (const frame of new Set([pageOf(address), pageOf(address + size - 1)]))
      for (const { page } of this.mmu.pages.inFrame(frame)) this.forgetAt(address + (page - frame) * PAGE_SIZE, size);
  }

  forgetAll(): void {
    for (const old of this.instructions.values()) this.forget(old);
    this.mmu.pages.clear();
  }

  /** To be called when the wait states of a memory have changed. */
  forgetCosts(): void {
    const forgotten = { issueState: -1, issueCost: undefined, costState: -1, costs: undefined };
    for (const instruction of this.instructions.values()) Object.assign(instruction, forgotten);
  }

  setBreakpoint(address: number, isSet: boolean): void {
    if (isSet) this.breakpoints.add(address);
    else this.breakpoints.delete(address);
    const instruction = this.known(address);
    if (!instruction || instruction.isBreakpoint === isSet) return;
    instruction.isBreakpoint = isSet;
    instruction.countdown = isSet ? 0 : this.firstCountdown;
    for (const listener of this.onBreakpointToggled) listener(instruction);
  }

  /** Decodes what is at `address` without taking it for code, as a disassembler or an unwinder needs to. */
  peek(address: number): Predecoded {
    const known = this.known(address);
    if (!this.mmu.isOn) return known ?? this.peekAs(address, this.bytesOf(address));
    if (known?.isOpen) return known;
    const bytes = this.peekBytes(address, 4);
    const size = sizeOfInstruction(bytes.at(0) ?? 0);
    return this.peekAs(address, bytes.length >= size ? bytes.subarray(0, size) : undefined);
  }

  /** As `peek`, but decodes the given bytes of one instruction as if they were at `address`. */
  peekAs(address: number, bytes: Uint8Array | undefined): Predecoded {
    if (!bytes) {
      return this.faulting(address, {
        code: Exception.fetchFault,
        value: this.bus.memoryAt(address, 2) ? address + 2 : address,
      });
    }
    const instruction = this.create(address, bytes, this.unrecorded, undefined);
    instruction.isValid = false;
    return instruction;
  }

  private faulting(address: number, { code, value }: FetchFault): Predecoded {
    const execute = this.executors.raising(code, value);
    const nowhere = { isStandIn: false, placement: undefined, serial: -1, home: undefined, definition: undefined };
    const instruction = new Predecoded({
      ...nowhere,
      address,
      word: 0,
      size: 2,
      execute,
      tally: this.unrecorded,
      origin: this,
    });
    instruction.isValid = false;
    return instruction;
  }

  private pageAt(address: number, physical: number): CodePage {
    const [page, frame] = [pageOf(address), pageOf(physical)];
    const found = this.mmu.pages.get(page);
    if (found?.frame === frame) return found;
    if (found) this.forgetAt(page * PAGE_SIZE, PAGE_SIZE);
    return this.mmu.pages.place(page, frame);
  }

  private forgetAt(address: number, size: number): void {
    for (let start = address - (address & 1) - LONGEST_SPAN + 2; start < address + size; start += 2) {
      const instruction = start >= 0 ? this.known(start) : undefined;
      if (instruction && start + instruction.span > address) this.forget(instruction);
    }
  }

  private decode(address: number, bytes: Uint8Array | undefined, placement: Placement | undefined): Predecoded {
    if (!bytes) return this.peekAs(address, bytes);
    if (this.instructions.size >= CAPACITY) for (const old of this.instructions.values()) this.forget(old);
    const instruction = this.create(address, bytes, this.tallies?.at(address) ?? this.unrecorded, placement);
    instruction.isBreakpoint = this.breakpoints.has(address);
    instruction.countdown = instruction.isBreakpoint ? 0 : this.firstCountdown;
    instruction.span = instruction.size;
    const isWhole = !placement || placement.first === placement.last;
    this.shadow.setFlag(instruction.physical, isWhole ? instruction.size : 2, ShadowFlag.code, true);
    if (!isWhole) this.shadow.setFlag(placement.end, 2, ShadowFlag.code, true);
    this.instructions.set(keyOf(address), instruction);
    this.onDecode(instruction);
    return instruction;
  }

  private create(address: number, bytes: Uint8Array, tally: Tally, placement: Placement | undefined): Predecoded {
    const { executors } = this;
    const home = this.bus.memoryAt(placement ? placement.start : address, 2);
    this.serial = (this.serial + 1) & LARGEST_UNBOXED;
    let word = 0;
    for (let index = bytes.length - 1; index >= 0; index--) word = (word << 8) | bytes[index];
    const standIn = this.standIns.get(address);
    if (standIn) word = bytes.length === 2 ? COMPRESSED_RETURN : RETURN;
    const made = (definition: Instruction | undefined): Predecoded => {
      const execute = definition
        ? (standIn ?? executors.of(definition, word, address))
        : executors.raising(Exception.illegalInstruction, 0);
      return new Predecoded({
        isStandIn: standIn !== undefined,
        placement,
        serial: this.serial,
        address,
        word,
        size: bytes.length,
        home,
        definition,
        execute,
        tally,
        origin: this,
      });
    };
    const instruction = made(this.isa.decoder.decode(word));
    const lacksRegister = this.isa.extensions.includes('e') && (instruction.reads | instruction.writes) >>> 16 !== 0;
    return lacksRegister ? made(undefined) : instruction;
  }

  private bytesOf(address: number): Uint8Array | undefined {
    const { bus } = this;
    const size = sizeOfInstruction(bus.byteAt(address) ?? 0);
    const whole = bus.bytesAt(address, size);
    // The two halves of an instruction may lie in adjacent memories.
    if (whole || size !== 4 || !bus.memoryAt(address, 2) || !bus.memoryAt(address + 2, 2)) return whole;
    return this.bytesIn({ start: address, end: address + 2 });
  }

  private bytesIn({ start, end }: Halves): Uint8Array {
    const halves = start === end && sizeOfInstruction(this.bus.byteAt(start) ?? 0) === 2 ? [start] : [start, end];
    return Uint8Array.from(halves.flatMap((half) => [...(this.bus.bytesAt(half, 2) ?? [])]));
  }

  dependOn(instruction: Predecoded, distance: number): number {
    const { physical, span } = instruction;
    if (instruction.isValid && distance >= span) {
      this.shadow.setFlag(physical + span, distance + 1 - span, ShadowFlag.code, true);
      instruction.span = distance + 1;
      // The byte may lie in a page from which nothing has been decoded.
      const beyond = pageOf(physical + distance);
      if (this.mmu.isOn && !this.mmu.translates('fetch')) this.pageAt(beyond * PAGE_SIZE, beyond * PAGE_SIZE);
    }
    return this.bus.byteAt(physical + distance) ?? 0;
  }

  private forget(instruction: Predecoded): void {
    instruction.isValid = false;
    this.instructions.delete(keyOf(instruction.address));
    for (const listener of this.onForget) listener(instruction);
    // A stale instruction must not keep a chain of its stale successors alive.
    instruction.next = undefined;
    instruction.lastTarget = undefined;
  }
}
