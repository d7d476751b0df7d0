/** Follows every load, store and move of the stack pointer, for the memory view. */

import type { Predecoded } from '../../engine/predecoded';
import { demangle } from '../../firmware/demangle';
import type { FirmwareSymbol } from '../../firmware/symbols';
import { PAGE_SIZE } from '../../hart/paging';
import { SP } from '../../isa/register-names';
import { locate } from '../../machine/location';
import type { Machine } from '../../machine/machine';
import type { Processor } from '../../machine/processor';
import { lastAtOrBelow } from '../../support/search';
import { type MemoryProfile, type MemoryUse, type Span, type StackUse, UNKNOWN } from '../model';
import { physicalOf } from '../physical';
import type { TaskNames } from '../task-names';
import { AccessPlot } from './access-plot';
import { type StackMark, StackMarks } from './stack-marks';
import { Touched } from './touched';

const MOST_GAPS = 32;
const MOST_SYMBOLS = 16;
/** A gap that is smaller, and holds no variable, is padding. */
const SMALLEST_GAP = 16;
/** Of one section, whose size a damaged file may give as anything. */
const MOST_CODE_PAGES = 2 ** 18;

export class MemoryRecorder {
  private readonly plot = new AccessPlot();
  /** By hart. */
  private readonly stacks: StackMarks[] = [];
  private readonly memories: { readonly name: string; readonly touched: Touched }[];
  private readonly variables: FirmwareSymbol[];
  /** Until `main`, stores only clear and fill variables, which is no use of them. */
  private awaitedMain: number | undefined;
  private loads = 0;
  private stores = 0;

  constructor(private readonly machine: Machine) {
    const { programs, system } = machine;
    this.memories = system.bus.originals
      .filter(({ isReadOnly }) => !isReadOnly)
      .map(({ name, base, size }) => ({ name, touched: new Touched({ address: base, size }) }));
    this.variables = programs
      .flatMap(({ symbols }) => symbols.all.filter(({ kind, size }) => kind === 'data' && size > 0))
      .sort((a, b) => a.address - b.address);
    this.awaitedMain = programs[0].symbols.named('main')?.address;
  }

  follow({ hart, engine }: Processor, tasks: TaskNames): void {
    const { clock } = this.machine.system;
    const { space } = engine;
    const stacks = new StackMarks(hart.readRegister(SP), (high) => ({
      cycle: clock.now,
      task: tasks.current,
      isMapped: space.isPaged && space.reaches(high - 1, 1, false),
    }));
    this.stacks[hart.id] = stacks;
    engine.observe({
      starting: (instruction) => this.starting(instruction),
      accessed: (address, size, isStore, _, physical) => this.accessed(address, physical, size, isStore),
      retired: (instruction) => stacks.retired(instruction, hart.readRegister(SP)),
    });
  }

  report(): MemoryProfile {
    const { loads, stores, plot, machine } = this;
    const { bus, processors, latest: cycles } = machine.system;
    const bands = plot.bands(cycles, {
      nameAt: (physical) => (bus.memoryAt(physical, 1) ?? bus.deviceAt(physical, 1))?.name ?? '',
      labelOf: (address, size) =>
        demangle((this.variableAt(address) ?? this.variableAt(address + size - 1))?.name ?? ''),
    });
    const stacks = this.stacks.flatMap(({ all }, hart) =>
      all
        .filter(({ high, isMapped }) => isMapped || bus.memoryAt(high - 1, 1))
        .map((mark) => ({ ...(processors.length > 1 && { hart }), ...this.useOfStack(mark) })),
    );
    this.touchCode();
    const placed = this.variables
      .map((variable) => ({ ...variable, address: physicalOf(machine, variable.address) }))
      .sort((a, b) => a.address - b.address);
    const memories = this.memories.map(({ name, touched }) => this.useOfMemory(name, touched, placed));
    return { loads, stores, stacks, memories, cycles, columnCycles: plot.columnCycles, bands };
  }

  private starting(instruction: Predecoded): void {
    if (instruction.executions > 0) return;
    if (instruction.address === this.awaitedMain) this.awaitedMain = undefined;
    this.touch(instruction.physical, instruction.size);
  }

  private accessed(address: number, physical: number, size: number, isStore: boolean): void {
    if (isStore) this.stores++;
    else this.loads++;
    this.plot.add(address, physical, this.machine.system.clock.now, isStore);
    if (!isStore || this.awaitedMain === undefined) this.touch(physical, size);
  }

  /** Code that has not run is a matter for coverage, and is not free memory. */
  private touchCode(): void {
    for (const { address, end } of this.machine.programs.flatMap(({ debugInfo }) => debugInfo.code)) {
      for (let at = address, pages = 0; at < end && pages < MOST_CODE_PAGES; pages++) {
        const size = Math.min(end - at, PAGE_SIZE - (at % PAGE_SIZE));
        this.touch(physicalOf(this.machine, at), size);
        at += size;
      }
    }
  }

  private touch(address: number, size: number): void {
    const [original] = this.machine.system.bus.addressesOf(address);
    for (const { touched } of this.memories) if (touched.mark(original, size)) return;
  }

  private useOfStack({ low, high, pc, cycle, task }: StackMark): StackUse {
    const { function: within, line } = locate(this.machine, pc);
    const holder = this.variableAt(high - 1);
    return {
      task,
      address: low,
      size: high - low,
      function: within?.name ?? UNKNOWN,
      file: line?.file,
      line: line?.line,
      cycle,
      within: holder && { name: demangle(holder.name), address: holder.address, size: holder.size },
    };
  }

  private useOfMemory(name: string, touched: Touched, variables: readonly FirmwareSymbol[]): MemoryUse {
    const largest = (gaps: MemoryUse['untouched']): MemoryUse['untouched'][number][] =>
      gaps.toSorted((a, b) => b.size - a.size).slice(0, MOST_GAPS);
    let untouched = largest([]);
    let free = 0;
    for (const gap of touched.gaps()) {
      free += gap.size;
      const symbols = variablesIn(gap, variables);
      if (gap.size >= SMALLEST_GAP || symbols.length > 0) untouched.push({ ...gap, symbols });
      if (untouched.length > 8 * MOST_GAPS) untouched = largest(untouched);
    }
    const { span } = touched;
    return {
      name,
      ...span,
      touched: span.size - free,
      untouched: largest(untouched).sort((a, b) => a.address - b.address),
    };
  }

  private variableAt(address: number): FirmwareSymbol | undefined {
    const found = this.variables[lastAtOrBelow(this.variables, address)] as FirmwareSymbol | undefined;
    return found && address < found.address + found.size ? found : undefined;
  }
}

function variablesIn({ address, size }: Span, variables: readonly FirmwareSymbol[]): string[] {
  return variables
    .slice(lastAtOrBelow(variables, address - 1) + 1, lastAtOrBelow(variables, address + size - 1) + 1)
    .filter((variable) => variable.address + variable.size <= address + size)
    .slice(0, MOST_SYMBOLS)
    .map(({ name }) => demangle(name));
}
