/** One header with which unpatched compilers use custom instructions, from C, C++ and assembly. */

import type { CustomCsr } from '../../coredsl/scope';
import { CPP_FILE, REGISTER_ACCESS } from '../../isa/cpp/read';
import { CustomInstruction } from '../../isa/custom/instruction';
import type { InstructionSet } from '../../isa/instruction-set';
import { baseName } from '../../support/file-name';
import { hex } from '../../support/format';
import { intrinsicFor, macroOf, WORD } from './intrinsics';
import { macroFor, registerSymbols } from './macros';
import { operandsOf } from './operands';

const KEYWORDS =
  /^(and|asm|auto|bool|break|case|char|class|const|continue|default|delete|do|double|else|enum|extern|float|for|goto|if|inline|int|long|main|new|not|or|register|return|short|signed|sizeof|static|struct|switch|this|typedef|union|unsigned|void|volatile|while|xor)$/;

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
export function headerFor({ instructions, customCsrs }: InstructionSet, name: string): string {
  const custom = instructions.filter((each) => each instanceof CustomInstruction);
  // Instructions that share a mnemonic go by their own names.
  const nameOf = ({ mnemonic, name: own }: CustomInstruction): string =>
    custom.filter((other) => other.mnemonic === mnemonic).length > 1 ? own.toLowerCase() : mnemonic;
  const inC = (each: CustomInstruction): string => nameOf(each).replaceAll('.', '_').replace(KEYWORDS, '$&_');
  const guard = `HARTBEAT_${name.replace(/[^A-Za-z\d]/g, '_').toUpperCase()}`;
  const sections = [
    ['/* Custom instructions for GCC and Clang. "hartbeat header" wrote this; change their description instead. */'],
    [`#ifndef ${guard}`, `#define ${guard}`],
    ['#ifdef __ASSEMBLER__'],
    [...registerSymbols(custom), ...customCsrs.map((csr) => `.set ${csr.name}, ${hex(csr.number, 3)}`)],
    ...custom.map((each) => macroFor(each, nameOf(each))),
    ['#else'],
    [PREAMBLE],
    ...custom.map((each) => intrinsicFor(each, inC(each))),
    ...customCsrs.map(accessorsOf),
    cppNames(custom, customCsrs, inC),
    ['#endif', '#endif'],
  ];
  return `${sections
    .filter(({ length }) => length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

/** With `.insn`, they need no Zicsr in `-march`. */
function accessorsOf({ name, number, isReadOnly }: CustomCsr): string[] {
  const immediate = (number ^ 0x800) - 0x800;
  const write = macroOf(
    `write_${name}`,
    ['value_'],
    [`__asm__ __volatile__(".insn i 0x73, 1, x0, %0, ${immediate}" : : "r"((${WORD})(value_)));`],
  );
  const read = macroOf(
    `read_${name}`,
    [],
    [
      `${WORD} hartbeat_value;`,
      `__asm__ __volatile__(".insn i 0x73, 2, %0, x0, ${immediate}" : "=r"(hartbeat_value));`,
      'hartbeat_value;',
    ],
  );
  return isReadOnly ? read : [...read, ...write];
}

/** What programs that were written for the C++ format call. */
function cppNames(
  custom: readonly CustomInstruction[],
  csrs: readonly CustomCsr[],
  inC: (each: CustomInstruction) => string,
): string[] {
  const access = [
    ...csrs.map(({ name, number }) => `#define ${name} ${hex(number, 3)}`),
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
