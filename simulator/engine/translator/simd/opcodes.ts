/** The vector instructions of WebAssembly 2.0 that the translator uses. Each follows the prefix 0xfd. */

export const LANE_WIDTHS = [8, 16, 32, 64] as const;
export type LaneWidth = (typeof LANE_WIDTHS)[number];

/** The opcodes, by lane width. A single number serves every width, and 0 says that a width has no such instruction. */
const OPCODES = {
  load: 0x00,
  store: 0x0b,
  const: 0x0c,
  shuffle: 0x0d,
  swizzle: 0x0e,
  splat: [0x0f, 0x10, 0x11, 0x12],
  eq: [0x23, 0x2d, 0x37, 0xd6],
  ne: [0x24, 0x2e, 0x38, 0xd7],
  lt: [0x25, 0x2f, 0x39, 0xd8],
  ltu: [0x26, 0x30, 0x3a, 0],
  ge: [0x2b, 0x35, 0x3f, 0xdb],
  geu: [0x2c, 0x36, 0x40, 0],
  and: 0x4e,
  or: 0x50,
  xor: 0x51,
  bitselect: 0x52,
  neg: [0x61, 0x81, 0xa1, 0xc1],
  sll: [0x6b, 0x8b, 0xab, 0xcb],
  sra: [0x6c, 0x8c, 0xac, 0xcc],
  srl: [0x6d, 0x8d, 0xad, 0xcd],
  add: [0x6e, 0x8e, 0xae, 0xce],
  sub: [0x71, 0x91, 0xb1, 0xd1],
  mul: [0, 0x95, 0xb5, 0xd5],
} as const;

export type VectorOperation = keyof typeof OPCODES;

export function opcodeOf(name: VectorOperation, lane: LaneWidth = 8): number {
  const opcodes = OPCODES[name];
  return typeof opcodes === 'number' ? opcodes : opcodes[LANE_WIDTHS.indexOf(lane)];
}

export function isVectorOperation(name: string, lane: LaneWidth): name is VectorOperation {
  return Object.hasOwn(OPCODES, name) && opcodeOf(name as VectorOperation, lane) !== 0;
}
