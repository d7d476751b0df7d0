/** One header with which unpatched compilers use custom instructions, from C, C++ and assembly. */

import type { CustomCsr } from '../../coredsl/scope';
import { CPP_FILE, REGISTER_ACCESS } from '../../isa/cpp/read';
import { CustomInstruction } from '../../isa/custom/instruction';
import type { InstructionSet } from '../../isa/instruction-set';
import { baseName } from '../../support/file-name';
import { hex } from '../../support/format';
import { intrinsicFor, macroOf, WORD } from './intrinsics';
import { macroFor, registerSymbols } from './macros';
import { type CName, namesIn } from './names';
import { operandsOf } from './operands';
import { takerOf } from './taken-names';

/** The first line of every header, by which one on the disk is known to be Hartbeat's. */
export const HEADER_MARK =
  '/* Custom instructions for GCC and Clang. "hartbeat header" wrote this; change their description instead. */';

const PREAMBLE = `/* One intrinsic within another is then no cause for -Wshadow. */
#pragma GCC system_header

#if __riscv_xlen == 64
#define ${WORD} __UINT64_TYPE__
#else
#define ${WORD} __UINT32_TYPE__
#endif

#ifndef HARTBEAT_CHECK
#ifdef __cplusplus
#define HARTBEAT_CHECK static_assert
#else
#define HARTBEAT_CHECK _Static_assert
#endif
#endif`;

/** The name of the header of a description's file or folder. */
export function headerNameOf(path: string): string {
  return `${baseName(path.replace(/[\\/]+$/, '')).replace(/\.\w+$/, '')}.h`;
}

/** `name` is that of the header. Only its letters and digits reach the text. */
export function headerFor(set: InstructionSet, name: string): string {
  const { instructions, customCsrs } = set;
  const custom = instructions.filter((each) => each instanceof CustomInstruction);
  const names = namesIn(set);
  const inC = (each: CustomInstruction | string): CName => names.get(each) as CName;
  const guard = `HARTBEAT_${name.replace(/[^A-Za-z\d]/g, '_').toUpperCase()}`;
  const sections = [
    [HEADER_MARK],
    [`#ifndef ${guard}`, `#define ${guard}`],
    ['#ifdef __ASSEMBLER__'],
    [...registerSymbols(custom), ...customCsrs.map((csr) => `.set ${csr.name}, ${hex(csr.number, 3)}`)],
    ...custom.map((each) => macroFor(each, inC(each).inAssembly)),
    ['#else'],
    [PREAMBLE],
    ...custom.map((each) => definitionsOf(inC(each), (own) => intrinsicFor(each, own))),
    ...customCsrs.map((csr) => accessorsOf(csr, inC)),
    cppNames(custom, customCsrs, (each) => inC(each).name),
    ['#endif', '#endif'],
  ];
  return `${sections
    .filter(({ length }) => length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

/**
 * A name of the C++ library is free in C, and for a compiler that has no such library. The one with the underscore
 * serves everywhere.
 */
function definitionsOf({ name, wanted, taker }: CName, define: (name: string) => string[]): string[] {
  if (!taker) return define(name);
  const lines = [`/* ${wanted} is ${taker}, so this is ${name}. */`, ...define(name)];
  if (taker !== 'a name of the C++ library') return lines;
  return [...lines, '#if !defined(__cplusplus) || !__has_include(<cstddef>)', ...define(wanted), '#endif'];
}

/** With `.insn`, they need no Zicsr in `-march`. */
function accessorsOf({ name, number, isReadOnly }: CustomCsr, inC: (wanted: string) => CName): string[] {
  const immediate = (number ^ 0x800) - 0x800;
  const write = (own: string): string[] =>
    macroOf(
      own,
      ['value_'],
      [`__asm__ __volatile__(".insn i 0x73, 1, x0, %0, ${immediate}" : : "r"((${WORD})(value_)));`],
    );
  const read = (own: string): string[] =>
    macroOf(
      own,
      [],
      [
        `${WORD} hartbeat_value;`,
        `__asm__ __volatile__(".insn i 0x73, 2, %0, x0, ${immediate}" : "=r"(hartbeat_value));`,
        'hartbeat_value;',
      ],
    );
  return [
    ...definitionsOf(inC(`read_${name}`), read),
    ...(isReadOnly ? [] : definitionsOf(inC(`write_${name}`), write)),
  ];
}

/** What programs that were written for the C++ format call. */
function cppNames(
  custom: readonly CustomInstruction[],
  csrs: readonly CustomCsr[],
  inC: (each: CustomInstruction) => string,
): string[] {
  const access = [
    ...csrs.flatMap(numberOf),
    '#define READ_CUSTOM_REG(number) read_custreg(0, number)',
    '#define WRITE_CUSTOM_REG(number, value) write_custreg(0, value, number)',
  ];
  const wrappers = custom
    .filter(({ place }) => CPP_FILE.test(place.file))
    .map((each) => {
      const old = operandsOf(each)[0].isRead ? '*(rd), ' : '';
      return `#define ${each.name.toUpperCase()}(rd, rs1, second) ((void)(*(rd) = ${inC(each)}(${old}rs1, second)))`;
    });
  return [...(custom.some(({ place }) => place.file === REGISTER_ACCESS.file) ? access : []), ...wrappers];
}

/** A macro would replace its word in every header that follows, so a name that a library has becomes a constant. */
function numberOf({ name, number }: CustomCsr): string[] {
  const taker = takerOf(name);
  if (!taker) return [`#define ${name} ${hex(number, 3)}`];
  const free = taker === 'a name of the C++ library' ? name : `${name}_`;
  return [`#ifndef ${free}`, `enum { ${free} = ${hex(number, 3)} };`, '#endif'];
}
