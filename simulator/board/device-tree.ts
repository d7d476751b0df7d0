/** Describes a board to its firmware, as a flattened device tree (Devicetree specification, chapter 5). */

import { UART_CLOCK } from '../chips/common/uart16550';
import { type Board, type DeviceEntry, sizeOfDevice } from './board';

export interface HartDescription {
  /** As `rv64imafdc_zicsr`. */
  readonly isa: string;
  /** `sv32` or `sv39`, if it has supervisor mode. */
  readonly paging: string | undefined;
}

/** Numbers are cells. An empty list is a property with no value. */
type Value = string | readonly string[] | readonly number[];

interface Node {
  readonly name: string;
  readonly properties: Readonly<Record<string, Value | undefined>>;
  readonly children?: readonly Node[];
}

const MAGIC = 0xd00dfeed;
const Token = { begin: 1, end: 2, property: 3, last: 9 } as const;
const HEADER_SIZE = 40;
/** An empty list of reserved memory. */
const RESERVATIONS_SIZE = 16;
const [VERSION, LAST_COMPATIBLE_VERSION] = [17, 16];

/** Those of the harts' interrupt controllers follow. */
const Handle = { plic: 1, finisher: 2, firstHart: 3 } as const;

/** A sweep makes thousands of machines of one board. */
let last: { readonly key: string; readonly tree: Uint8Array } | undefined;

export function deviceTreeOf(board: Board, harts: readonly HartDescription[]): Uint8Array {
  const root = rootNode(board, harts);
  const key = JSON.stringify(root);
  if (last?.key !== key) last = { key, tree: flatten(root) };
  return Buffer.from(last.tree);
}

function rootNode(board: Board, harts: readonly HartDescription[]): Node {
  const cells = { '#address-cells': [2], '#size-cells': [2] };
  const devices = board.devices.flatMap((device) => deviceNode(device, harts.length) ?? []);
  const uart = devices.find(({ name }) => name.startsWith('serial@'));
  const power = (name: string, value: number): Node => ({
    name,
    properties: { compatible: `syscon-${name}`, regmap: [Handle.finisher], offset: [0], value: [value] },
  });
  const hasFinisher = board.devices.some(({ model }) => model === 'test-finisher');
  const memories = board.memories
    .filter(({ readOnly }) => !readOnly)
    .map(
      ({ base, size }): Node => ({
        name: `memory@${Number(base).toString(16)}`,
        properties: { device_type: 'memory', reg: [0, Number(base), 0, Number(size)] },
      }),
    );
  const cpus = { '#address-cells': [1], '#size-cells': [0], 'timebase-frequency': [board.timebaseHz] };
  return {
    name: '',
    properties: { ...cells, compatible: 'riscv-virtio', model: `Hartbeat ${board.name}` },
    children: [
      { name: 'chosen', properties: { 'stdout-path': uart && `/soc/${uart.name}` } },
      ...(hasFinisher ? [power('poweroff', 0x5555), power('reboot', 0x7777)] : []),
      ...memories,
      { name: 'cpus', properties: cpus, children: harts.map(hartNode) },
      { name: 'soc', properties: { ...cells, compatible: 'simple-bus', ranges: [] }, children: devices },
    ],
  };
}

function hartNode({ isa, paging }: HartDescription, id: number): Node {
  const controller = {
    compatible: 'riscv,cpu-intc',
    'interrupt-controller': [],
    '#address-cells': [0],
    '#interrupt-cells': [1],
    phandle: [Handle.firstHart + id],
  };
  return {
    name: `cpu@${id}`,
    properties: {
      device_type: 'cpu',
      reg: [id],
      status: 'okay',
      compatible: 'riscv',
      'riscv,isa': isa,
      'mmu-type': paging && `riscv,${paging}`,
    },
    children: [{ name: 'interrupt-controller', properties: controller }],
  };
}

/** Only the models that a generic kernel has drivers for. */
function deviceNode(device: DeviceEntry, harts: number): Node | undefined {
  const base = Number(device.base);
  const node = (name: string, properties: Node['properties']): Node => ({
    name: `${name}@${base.toString(16)}`,
    properties: { reg: [0, base, 0, sizeOfDevice(device)], ...properties },
  });
  const toEachHart = (...codes: number[]): number[] =>
    Array.from({ length: harts }, (_, id) => codes.flatMap((code) => [Handle.firstHart + id, code])).flat();
  const interrupt = device.interrupt !== undefined && {
    interrupts: [device.interrupt],
    'interrupt-parent': [Handle.plic],
  };
  switch (device.model) {
    case 'clint':
      return node('clint', { compatible: ['sifive,clint0', 'riscv,clint0'], 'interrupts-extended': toEachHart(3, 7) });
    case 'plic':
      return node('plic', {
        compatible: ['sifive,plic-1.0.0', 'riscv,plic0'],
        'interrupt-controller': [],
        '#address-cells': [0],
        '#interrupt-cells': [1],
        'interrupts-extended': toEachHart(...[11, 9].slice(0, device.options?.contexts ?? 1)),
        'riscv,ndev': [device.options?.sources ?? 31],
        phandle: [Handle.plic],
      });
    case 'uart16550':
      return node('serial', {
        compatible: 'ns16550a',
        'clock-frequency': [UART_CLOCK],
        ...interrupt,
      });
    case 'goldfish-rtc':
      return node('rtc', { compatible: 'google,goldfish-rtc', ...interrupt });
    case 'test-finisher':
      return node('test', { compatible: ['sifive,test1', 'sifive,test0', 'syscon'], phandle: [Handle.finisher] });
    default:
      return undefined;
  }
}

function flatten(root: Node): Uint8Array {
  const structure: number[] = [];
  const offsets = new Map<string, number>();
  let names = '';
  const cellsOf = (values: readonly number[]): number[] =>
    values.flatMap((value) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff));
  const append = (bytes: Iterable<number>): void => {
    structure.push(...bytes);
    while (structure.length % 4 !== 0) structure.push(0);
  };
  const visit = ({ name, properties, children = [] }: Node): void => {
    append([...cellsOf([Token.begin]), ...Buffer.from(`${name}\0`)]);
    for (const [key, value] of Object.entries(properties)) {
      if (value === undefined) continue;
      const items = [value].flat();
      const bytes = items.flatMap((item) =>
        typeof item === 'string' ? [...Buffer.from(`${item}\0`)] : cellsOf([item]),
      );
      if (!offsets.has(key)) {
        offsets.set(key, names.length);
        names += `${key}\0`;
      }
      append([...cellsOf([Token.property, bytes.length, offsets.get(key) as number]), ...bytes]);
    }
    children.forEach(visit);
    append(cellsOf([Token.end]));
  };
  visit(root);
  append(cellsOf([Token.last]));
  const start = HEADER_SIZE + RESERVATIONS_SIZE;
  const namesAt = start + structure.length;
  const header = [
    MAGIC,
    namesAt + names.length,
    start,
    namesAt,
    HEADER_SIZE,
    VERSION,
    LAST_COMPATIBLE_VERSION,
    0,
    names.length,
    structure.length,
  ];
  return Buffer.concat([
    Buffer.from(cellsOf(header)),
    Buffer.alloc(RESERVATIONS_SIZE),
    Buffer.from(structure),
    Buffer.from(names),
  ]);
}
