/** Describes a board to its firmware, as a device tree. Each device gives its own node. */

import { flatten, type TreeNode } from './flattened-tree';
import type { BoardLayout, DeviceLayout } from './layout';

export interface HartDescription {
  /** As `rv64imafdc_zicsr`. */
  readonly isa: string;
  /** `sv32` or `sv39`, if it has supervisor mode. */
  readonly paging: string | undefined;
}

export interface TreeContext<Options> {
  readonly options: Options;
  /** Its own phandle, if `isReferredTo`. */
  readonly handle: number;
  /** The value of `interrupts-extended` that leads to these causes of every hart. */
  toEachHart(...causes: number[]): number[];
}

/** How a device appears in the tree. Its `reg`, its interrupt and its phandle are added. */
export interface TreeBinding<Options> {
  /** A generic name, such as `serial`. The first `serial` is the standard output. */
  readonly name: string;
  /** It needs a phandle. An interrupt controller has one anyway. */
  readonly isReferredTo?: boolean;
  properties(context: TreeContext<Options>): TreeNode['properties'];
  /** Nodes at the root that refer to it. */
  rootNodes?(context: TreeContext<Options>): TreeNode[];
}

/** A sweep makes thousands of machines of one board. */
let last: { readonly key: string; readonly tree: Uint8Array } | undefined;

export function deviceTreeOf(board: BoardLayout, harts: readonly HartDescription[]): Uint8Array {
  const root = rootNode(board, harts);
  const key = JSON.stringify(root);
  if (last?.key !== key) last = { key, tree: flatten(root) };
  return Buffer.from(last.tree);
}

function rootNode(board: BoardLayout, harts: readonly HartDescription[]): TreeNode {
  const cells = { '#address-cells': [2], '#size-cells': [2] };
  const { nodes: devices, atRoot, firstHart } = deviceNodes(board.devices, harts.length);
  const uart = devices.find(({ name }) => name.startsWith('serial@'));
  const memories = board.memories
    .filter(({ isReadOnly, aliasOf }) => !isReadOnly && !aliasOf)
    .map(
      ({ base, size }): TreeNode => ({
        name: `memory@${base.toString(16)}`,
        properties: { device_type: 'memory', reg: [0, base, 0, size] },
      }),
    );
  const cpus = { '#address-cells': [1], '#size-cells': [0], 'timebase-frequency': [board.clocks.timebase] };
  return {
    name: '',
    properties: { ...cells, compatible: 'riscv-virtio', model: `Hartbeat ${board.name}` },
    children: [
      { name: 'chosen', properties: { 'stdout-path': uart && `/soc/${uart.name}` } },
      ...atRoot,
      ...memories,
      { name: 'cpus', properties: cpus, children: harts.map((hart, id) => hartNode(hart, id, firstHart + id)) },
      { name: 'soc', properties: { ...cells, compatible: 'simple-bus', ranges: [] }, children: devices },
    ],
  };
}

function hartNode({ isa, paging }: HartDescription, id: number, handle: number): TreeNode {
  const controller = {
    compatible: 'riscv,cpu-intc',
    'interrupt-controller': [],
    '#address-cells': [0],
    '#interrupt-cells': [1],
    phandle: [handle],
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

/** Phandles count from 1: the interrupt controller, other devices, and then the harts' own controllers. */
function deviceNodes(
  devices: readonly DeviceLayout[],
  harts: number,
): { nodes: TreeNode[]; atRoot: TreeNode[]; firstHart: number } {
  const controller = devices.find(({ model }) => model.treeBinding && model.lastInterruptLine);
  const referred = [
    ...(controller ? [controller] : []),
    ...devices.filter(({ model }) => model.treeBinding?.isReferredTo),
  ];
  const firstHart = referred.length + 1;
  const toEachHart = (...causes: number[]): number[] =>
    Array.from({ length: harts }, (_, id) => causes.flatMap((cause) => [firstHart + id, cause])).flat();
  const [nodes, atRoot]: TreeNode[][] = [[], []];
  for (const device of devices) {
    const { model, base, size, options, interrupt } = device;
    if (!model.treeBinding) continue;
    const context = { options, toEachHart, handle: referred.indexOf(device) + 1 };
    const properties = {
      reg: [0, base, 0, size],
      ...model.treeBinding.properties(context),
      ...(controller && interrupt !== undefined && { interrupts: [interrupt], 'interrupt-parent': [1] }),
      ...(context.handle > 0 && { phandle: [context.handle] }),
    };
    nodes.push({ name: `${model.treeBinding.name}@${base.toString(16)}`, properties });
    for (const node of model.treeBinding.rootNodes?.(context) ?? [])
      if (!atRoot.some(({ name }) => name === node.name)) atRoot.push(node);
  }
  return { nodes, atRoot, firstHart };
}
