/** Follows every load, store and move of the stack pointer, for the memory view. */

import type { Observer } from '../../engine/interpreter/interpreter';
import type { Predecoded } from '../../engine/predecoded';
import { demangle } from '../../firmware/demangle';
import type { FirmwareSymbol } from '../../firmware/symbols';
import { SP } from '../../isa/register-names';
import { locate } from '../../location';
import type { Machine } from '../../machine';
import { lastAtOrBelow } from '../../support/search';
import { type MemoryProfile, type MemoryUse, type Span, type StackUse, UNKNOWN } from '../model';
import type { TaskNames } from '../task-names';
import { AccessPlot } from './access-plot';
import { type StackMark, StackMarks } from './stack-marks';
import { Touched } from './touched';

const MOST_GAPS = 32;
const MOST_SYMBOLS = 16;
/** A gap that is smaller, and holds no variable, is padding. */
const SMALLEST_GAP = 16;

export class MemoryRecorder implements Observer {
  private readonly plot = new AccessPlot();
  private readonly stacks: StackMarks;
  private readonly memories: { readonly name: string; readonly touched: Touched }[];
  private readonly variables: FirmwareSymbol[];
  /** Until `main`, stores only clear and fill variables, which is no use of them. */
  private awaitedMain: number | undefined;
  private loads = 0;
  private stores = 0;

  constructor(
    private readonly machine: Machine,
    tasks: TaskNames,
  ) {
    const { programs, system } = machine;
    this.stacks = new StackMarks(system.hart.readRegister(SP), () => ({ cycle: machine.cycles, task: tasks.current }));
    this.memories = system.bus.memories
      .filter(({ isReadOnly }) => !isReadOnly)
      .map(({ name, base, size }) => ({ name, touched: new Touched({ address: base, size }) }));
    this.variables = programs
      .flatMap(({ symbols }) => symbols.all.filter(({ kind, size }) => kind === 'data' && size > 0))
      .sort((a, b) => a.address - b.address);
    // Code that has not run is a matter for coverage, and is not free memory.
    for (const { address, end } of programs.flatMap(({ debugInfo }) => debugInfo.code))
      this.touch(address, end - address);
    this.awaitedMain = programs[0].symbols.named('main')?.address;
  }

  starting({ address, size, executions }: Predecoded): void {
    if (executions > 0) return;
    if (address === this.awaitedMain) this.awaitedMain = undefined;
    this.touch(address, size);
  }

  accessed(address: number, size: number, isStore: boolean): void {
    if (isStore) this.stores++;
    else this.loads++;
    this.plot.add(address, this.machine.cycles, isStore);
    if (!isStore || this.awaitedMain === undefined) this.touch(address, size);
  }

  retired(instruction: Predecoded): void {
    this.stacks.retired(instruction, this.machine.system.hart.readRegister(SP));
  }

  report(): MemoryProfile {
    const { loads, stores, plot, machine } = this;
    const { bus } = machine.system;
    const bands = plot.bands(machine.cycles, {
      nameAt: (address) => (bus.memoryAt(address, 1) ?? bus.deviceAt(address, 1))?.name ?? '',
      labelOf: (address, size) =>
        demangle((this.variableAt(address) ?? this.variableAt(address + size - 1))?.name ?? ''),
    });
    return {
      loads,
      stores,
      stacks: this.stacks.all.filter(({ high }) => bus.memoryAt(high - 1, 1)).map((mark) => this.useOfStack(mark)),
      memories: this.memories.map(({ name, touched }) => this.useOfMemory(name, touched)),
      columnCycles: plot.columnCycles,
      bands,
    };
  }

  private touch(address: number, size: number): void {
    for (const { touched } of this.memories) if (touched.mark(address, size)) return;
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

  private useOfMemory(name: string, touched: Touched): MemoryUse {
    const largest = (gaps: MemoryUse['untouched']): MemoryUse['untouched'][number][] =>
      gaps.toSorted((a, b) => b.size - a.size).slice(0, MOST_GAPS);
    let untouched = largest([]);
    let free = 0;
    for (const gap of touched.gaps()) {
      free += gap.size;
      const symbols = this.variablesIn(gap);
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

  private variablesIn({ address, size }: Span): string[] {
    const { variables } = this;
    return variables
      .slice(lastAtOrBelow(variables, address - 1) + 1, lastAtOrBelow(variables, address + size - 1) + 1)
      .filter((variable) => variable.address + variable.size <= address + size)
      .slice(0, MOST_SYMBOLS)
      .map(({ name }) => demangle(name));
  }
}
