/** Puts a program's sections in a board's memories, and names the places that start-up code asks for. */

import { type Board, programSpans, type Span } from '../../chips/board';
import { DIALECTS, type Dialect, END_GAP, type Hosting } from '../../firmware/hosting';
import { paddingTo } from '../../support/byte-writer';
import { byteSize, hex } from '../../support/format';
import { SIMULATOR_LAYOUTS } from '../dialect';
import { Fault, type Problems } from '../problems';
import type { OutputSection } from './layout';

/** Programs for RARS and Venus get away with using a little of the stack above their first `sp`. */
const STACK_HEADROOM = 4096;
const GP_OFFSET = 0x800;
/** What a 16-bit offset reaches on either side of RARS's `gp`, which points to free memory. */
const GP_REACH = 0x8000;

export class MemoryMap {
  private readonly code: Span;
  private readonly data: Span;
  private readonly stack: Span;
  /** The first section of each name. */
  private readonly byName: ReadonlyMap<string, OutputSection>;
  private codeEnd = 0;
  private dataStart = 0;
  private end = 0;

  constructor(
    private readonly board: Board,
    private readonly dialect: Dialect,
    private readonly sections: readonly OutputSection[],
  ) {
    const { code, data, stack } = programSpans(board);
    this.code = code;
    this.data = data;
    this.stack = stack;
    this.byName = new Map(sections.toReversed().map((section) => [section.name, section]));
  }

  /** With `hasEndGap`, room stays free after the code, where running off its end is noticed. */
  place(hasEndGap: boolean): void {
    const placeAll = (isCode: boolean, start: number): number => {
      let next = start;
      for (const section of this.sections.filter(({ flags }) => flags.isCode === isCode)) {
        section.placeAt(next);
        next = section.end;
      }
      return next;
    };
    this.codeEnd = placeAll(true, this.code.start);
    const afterCode = this.codeEnd + (hasEndGap ? END_GAP : 0);
    const ownStart = this.isAtSimulatorAddresses ? this.simulatorLayout.data : this.data.start;
    const start = this.data === this.code ? afterCode : ownStart;
    // The two simulators start their data on a boundary, and programs count on that.
    this.dataStart = start + (hasEndGap ? paddingTo(16, start) : 0);
    this.end = placeAll(false, this.dataStart);
  }

  checkFit(problems: Problems): void {
    for (const { flags, parts, end } of this.sections) {
      const memory = flags.isCode ? this.code : this.data;
      const part = parts.find(({ address, size }) => size > 0 && address + size > memory.end);
      if (!part) continue;
      const room = `${byteSize(memory.end - memory.start)} at ${hex(memory.start)}`;
      const reason = `${part.name} ends ${byteSize(end - memory.end)} past the ${room}`;
      problems.report(
        new Fault(`the program does not fit board "${this.board.name}": ${reason}`, part.span, { code: 'layout' }),
      );
      return;
    }
  }

  /** Where `tp` points. */
  get threadData(): number {
    return this.sections.find(({ flags }) => flags.isThreadLocal)?.address ?? 0;
  }

  /** The value of a symbol that linker scripts usually provide. Any number of underscores may lead and follow. */
  provided(name: string): number | undefined {
    const bounds = (section: string): [number, number] => {
      const found = this.byName.get(section);
      return found ? [found.address, found.end] : [this.end, this.end];
    };
    const [, edge, section] = /^__(start|stop)_(\w+)$/.exec(name) ?? [];
    if (this.byName.has(section)) return bounds(section)[Number(edge === 'stop')];
    if (!name.startsWith('_')) return undefined;
    const bare = name.replace(/^_+|(?<!_)_+$/g, '');
    if (/^(stack|stack_top|estack|sp|stack_end)$/.test(bare)) return this.stack.end;
    if (bare === 'global_pointer$') return bounds('.data')[0] + GP_OFFSET;
    if (bare === 'end') return this.end;
    if (bare === 'heap_start') return this.end + paddingTo(16, this.end);
    if (bare === 'heap_end') return this.data === this.stack ? (this.data.start + this.data.end) / 2 : this.data.end;
    if (bare === 'tls_base') return this.threadData;
    // Data runs where it is loaded, so code that copies it copies it onto itself.
    if (/^(sidata|data_(load|source|lma|load_start))$/.test(bare)) return bounds('.data')[0];
    const long = /^(text|rodata|data|bss|(?:preinit|init|fini)_array)_(start|end)$/.exec(bare);
    if (long) return bounds(`.${long[1]}`)[Number(long[2] === 'end')];
    const short = /^([se])(text|data|bss)$/.exec(bare);
    return short ? bounds(`.${short[2]}`)[Number(short[1] === 'e')] : undefined;
  }

  /** The first registers and the heap of a program that sets up none. */
  hosting(hasEndGap: boolean): Hosting {
    const { dialect, simulatorLayout: layout } = this;
    // Programs write past the end of their data, where the two simulators have room before the heap.
    const isRoomy = dialect !== 'gnu' && this.data.end - this.data.start > 2 ** 20;
    const slackEnd = Math.max(this.end, !isRoomy ? 0 : this.dataStart + layout.heap - layout.data);
    const free = slackEnd + paddingTo(16, slackEnd);
    const hasGlobalArea = dialect === 'rars' && isRoomy && !this.isAtSimulatorAddresses;
    const usualGp = dialect === 'gnu' ? this.provided('__global_pointer$') : this.dataStart;
    return {
      sp: this.stack.end - Math.min(STACK_HEADROOM, 16 * Math.floor((this.stack.end - this.stack.start) / 1024)),
      gp: this.isAtSimulatorAddresses ? layout.gp : hasGlobalArea ? free + GP_REACH : usualGp,
      tp: this.threadData,
      heap: free + (hasGlobalArea ? 2 * GP_REACH : 0),
      end: hasEndGap ? this.codeEnd : undefined,
      dialect: DIALECTS.indexOf(dialect),
    };
  }

  private get simulatorLayout(): { data: number; gp: number; heap: number } {
    return SIMULATOR_LAYOUTS[this.dialect === 'venus' ? 'venus' : 'rars'];
  }

  private get isAtSimulatorAddresses(): boolean {
    const { data } = this.simulatorLayout;
    return this.data !== this.code && data >= this.data.start && data < this.data.end;
  }
}
