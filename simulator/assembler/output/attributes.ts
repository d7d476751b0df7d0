/** The section that names a program's ISA (psABI, "Attributes"), by which a core and a disassembler know it. */

import { ByteWriter } from '../../support/byte-writer';
import type { Program } from '../link/link';

const FORMAT_VERSION = 0x41;
const Tag = { file: 1, arch: 5 };
const VERSIONS = new Map(Object.entries({ i: '2p1', m: '2p0', a: '2p1', f: '2p2', d: '2p2', c: '2p0' }));
/** Zcf and Zcd follow from C with F and D. */
const NAMED = /^z(?!icsr|ifencei|c[fd])/;

/** RV32 code with no floating point needs none: it is what a program that says nothing is taken for. */
export function attributesOf({ units, xlen }: Program): ByteWriter | undefined {
  const used = new Set<string>(['i', 'm', 'a']);
  for (const { instructions, mayCompress } of units) {
    if (mayCompress) used.add('c');
    for (const { encoder } of instructions) used.add(encoder.extension ?? 'i');
  }
  if (used.has('zcd')) used.add('c').add('d');
  if (used.has('zcf')) used.add('c').add('f');
  if (used.has('d')) used.add('f');
  if (xlen === 32 && !used.has('f')) return undefined;
  const letters = [...VERSIONS].flatMap(([name, version]) => (used.has(name) ? name + version : []));
  const words = [...used].filter((name) => NAMED.test(name)).sort();
  const arch = `rv${xlen}${[...letters, 'zicsr2p0', 'zifencei2p0', ...words.map((name) => `${name}1p0`)].join('_')}`;
  // Each length counts itself, and the inner one its tag too.
  const attribute = new ByteWriter().u8(Tag.arch).string(arch).bytes;
  const vendor = new ByteWriter().string('riscv').u8(Tag.file);
  vendor.u32(attribute.length + 5).append(attribute);
  const section = new ByteWriter().u8(FORMAT_VERSION);
  return section.u32(vendor.length + 4).append(vendor.bytes);
}
