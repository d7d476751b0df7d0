/** What a board is: memories, devices, parts, clocks and a default core. `board-schema.ts` declares and describes the members. */

import type { DeviceModel, DeviceOptions } from '../board/device-model';
import type { SvdLayout } from '../board/layout';
import type { PartModel } from '../board/part-model';
import { type InterruptSettings, interruptSchemeOf } from '../cores';
import type { Group, ValueOf } from '../support/schema';
import type { BOARD, BOARD_ENERGY, BUTTON, DEVICE, LED, MEMORY, PART } from './board-schema';

export type MemoryEntry = ValueOf<Group<typeof MEMORY, ['name', 'base', 'size']>> & {
  /** Its first bytes. A board file gives them by `image`. */
  readonly contents?: Uint8Array | undefined;
};

export type DeviceEntry = ValueOf<Group<typeof DEVICE, ['name', 'base']>> & {
  /** The name of a built-in model, or a model. */
  readonly model: string | DeviceModel;
  readonly options?: DeviceOptions;
};

export type PartEntry = ValueOf<Group<typeof PART, ['name', 'pins']>> & {
  /** The name of a built-in model, or a model. */
  readonly model: string | PartModel;
  readonly options?: Readonly<Record<string, unknown>>;
};

export type Button = ValueOf<Group<typeof BUTTON, ['name', 'pin']>>;
export type Led = ValueOf<Group<typeof LED, ['name', 'pin']>>;
export type BoardEnergy = ValueOf<typeof BOARD_ENERGY>;

type BoardSettings = ValueOf<Group<typeof BOARD, ['core', 'clockHz', 'timebaseHz']>>;

export interface Board extends BoardSettings, InterruptSettings, SvdLayout {
  readonly name: string;
  readonly description: string;
  readonly memories: readonly MemoryEntry[];
  readonly devices: readonly DeviceEntry[];
  readonly parts?: readonly PartEntry[];
  readonly leds?: readonly Led[];
  readonly buttons?: readonly Button[];
  /** @internal What its files have that has no effect. */
  readonly warnings?: readonly string[];
}

/** A size as a board gives it: a number, or a string such as `0x4000` or `16K`. */
export function bytesOfSize(size: unknown): number {
  const [, count, unit] = /^(\d+) ?([KMG])/i.exec(String(size)) ?? [];
  return unit ? Number(count) * 1024 ** (1 + 'KMG'.indexOf(unit.toUpperCase())) : Number(size);
}

export function startOf({ start, memories }: Board): number {
  return Number(start ?? memories[0].base);
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Where a program that Hartbeat links has its code, its data and its stack. The spans may be one and the same. */
export function programSpans(board: Board): Record<'code' | 'data' | 'stack', Span> {
  const start = startOf(board);
  const spans = board.memories.map(({ name, base, size, readOnly, aliasOf }) => ({
    name,
    readOnly: readOnly ?? board.memories.find((original) => original.name === aliasOf)?.readOnly,
    start: Number(base),
    end: Number(base) + Number(size),
  }));
  const home = spans.find((span) => start >= span.start && start < span.end) ?? spans[0];
  const code = { start, end: home.end };
  const data = spans.find(({ name, readOnly }) => name === 'data' || (home.readOnly && !readOnly)) ?? code;
  return { code, data, stack: spans.find(({ name }) => name === 'stack') ?? data };
}

/** The ISA of a core on this board. */
export function isaOn(board: Board, isa: string): string {
  const extension = interruptSchemeOf(board)?.scheme.extension;
  return extension ? `${isa}_${extension.name}` : isa;
}
