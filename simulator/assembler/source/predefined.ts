/** The macros that GCC 12.2 defines for a `.S` file (RISC-V C API, "Preprocessor Definitions"), as `-D` writes them. */

const COMPILER = [
  ...['__ASSEMBLER__', '__ELF__', '__STDC__', '__STDC_HOSTED__', '__USER_LABEL_PREFIX__=', '__REGISTER_PREFIX__='],
  ...['__GNUC__=12', '__GNUC_MINOR__=2', '__GNUC_PATCHLEVEL__=0', '__VERSION__="12.2.0"', '__GNUC_STDC_INLINE__'],
  ...['__NO_INLINE__', '__FINITE_MATH_ONLY__=0', '__CHAR_BIT__=8', '__CHAR_UNSIGNED__', '__BIGGEST_ALIGNMENT__=16'],
  ...['__ORDER_LITTLE_ENDIAN__=1234', '__ORDER_BIG_ENDIAN__=4321', '__ORDER_PDP_ENDIAN__=3412'],
  ...['__BYTE_ORDER__=__ORDER_LITTLE_ENDIAN__', '__FLOAT_WORD_ORDER__=__ORDER_LITTLE_ENDIAN__'],
  ...['RELAXED', 'CONSUME', 'ACQUIRE', 'RELEASE', 'ACQ_REL', 'SEQ_CST'].map((name, n) => `__ATOMIC_${name}=${n}`),
];

/** In millions, with the minor version in thousands. Other extensions are at 1.0. */
const VERSIONS = new Map(
  Object.entries({ i: 2.001, e: 1.009, m: 2, a: 2.001, f: 2.002, d: 2.002, c: 2, zicsr: 2, zifencei: 2 }),
);

const FEATURES = new Map([
  ['e', ['32e', 'abi_rve']],
  ['m', ['mul', 'div', 'muldiv']],
  ['a', ['atomic']],
  ['c', ['compressed']],
  ['f', ['fdiv', 'fsqrt']],
]);

/** The ABI is the widest that the extensions allow, and RV64 has the code model that reaches the boards' memory. */
export function predefinedFor(xlen: number, extensions: readonly string[]): string[] {
  const [abi, flen] = extensions.includes('d') ? ['double', 64] : extensions.includes('f') ? ['single', 32] : ['soft'];
  const names = [
    `xlen=${xlen}`,
    ...(flen ? [`flen=${flen}`] : []),
    `float_abi_${abi}`,
    xlen === 64 ? 'cmodel_medany' : 'cmodel_medlow',
    'arch_test',
    ...extensions.flatMap((name) => [
      `${name}=${Math.round(1e6 * (VERSIONS.get(name) ?? 1))}`,
      ...(FEATURES.get(name) ?? []),
    ]),
  ];
  return [
    ...COMPILER,
    ...(xlen === 64 ? ['__LP64__', '_LP64', '__SIZEOF_INT128__=16'] : []),
    ...integerMacros(xlen),
    ...floatMacros(flen ?? 0),
    ...atomicMacros(xlen, extensions.includes('a')),
    '__riscv',
    ...names.map((name) => `__riscv_${name}`),
  ];
}

interface IntegerType {
  readonly bits: number;
  readonly signed: string;
  readonly unsigned: string;
  readonly suffix: string;
}

/** The sizes, limits and names of C's types (psABI, "C/C++ type sizes and alignments"), as newlib's targets have them. */
function integerMacros(xlen: number): string[] {
  const type = (bits: number, length: string, suffix = ''): IntegerType => ({
    bits,
    signed: `${length} int`,
    unsigned: `${length} unsigned int`,
    suffix,
  });
  const char = { bits: 8, signed: 'signed char', unsigned: 'unsigned char', suffix: '' };
  const [short, int] = [type(16, 'short'), type(32, '')];
  const [long, longLong] = [type(xlen, 'long', 'L'), type(64, 'long long', 'LL')];
  const [int32, int64, pointer] = xlen === 64 ? [int, long, long] : [long, longLong, int];

  const isUnsigned = (name: string): boolean => /^(UINT|SIZE|WINT|CHAR\d)/.test(name);
  const suffixOf = (name: string, { bits, suffix }: IntegerType): string =>
    (isUnsigned(name) && bits >= 32 ? 'U' : '') + suffix;
  const max = (name: string, of: IntegerType): string =>
    `__${name}_MAX__=0x${isUnsigned(name) ? 'f' : '7'}${'f'.repeat(of.bits / 4 - 1)}${suffixOf(name, of)}`;
  const width = (name: string, { bits }: IntegerType): string => `__${name}_WIDTH__=${bits}`;
  const size = (name: string, { bits }: IntegerType): string => `__SIZEOF_${name}__=${bits / 8}`;
  const named = (name: string, of: IntegerType): string =>
    `__${name}_TYPE__=${isUnsigned(name) ? of.unsigned : of.signed}`;
  const constant = (name: string, of: IntegerType): string =>
    `__${name}_C(c)=c${suffixOf(name, of).replace(/^(?=.)/, ' ## ')}`;
  const all = (types: Record<string, IntegerType>, ...macros: (typeof max)[]): string[] =>
    Object.entries(types).flatMap(([name, of]) => macros.map((macro) => macro(name, of)));

  return [
    ...all({ SHORT: short, INT: int, LONG: long, LONG_LONG: longLong, WCHAR_T: int, WINT_T: int }, size),
    ...all({ POINTER: pointer, SIZE_T: pointer, PTRDIFF_T: pointer }, size),
    ...all({ SCHAR: char, SHRT: short, INT: int, LONG: long, LONG_LONG: longLong }, max, width),
    ...all({ SIZE: pointer, PTRDIFF: pointer, INTPTR: pointer, INTMAX: int64 }, max, width, named),
    ...all({ WCHAR: int, WINT: int, SIG_ATOMIC: int }, max, width, named),
    ...all({ UINTPTR: pointer, UINTMAX: int64 }, max, named),
    ...all({ INTMAX: int64, UINTMAX: int64 }, constant),
    ...all({ CHAR16: short, CHAR32: int32 }, named),
    ...['WCHAR', 'SIG_ATOMIC'].map((name) => `__${name}_MIN__=(-__${name}_MAX__ - 1)`),
    '__WINT_MIN__=0U',
    ...[char, short, int32, int64].flatMap((exact) => {
      const { bits } = exact;
      const fast = bits === 64 ? exact : int;
      return [
        ...all({ [`INT${bits}`]: exact, [`UINT${bits}`]: exact }, max, named, constant),
        ...all({ [`INT_LEAST${bits}`]: exact, [`INT_FAST${bits}`]: fast }, max, named, width),
        ...all({ [`UINT_LEAST${bits}`]: exact, [`UINT_FAST${bits}`]: fast }, max, named),
      ];
    }),
  ];
}

/** Those that are whole numbers. The others are written with C's suffixes and casts, which assembly cannot use. */
function floatMacros(flen: number): string[] {
  const formats = [
    ['FLT', 'FLOAT', 4, 24],
    ['DBL', 'DOUBLE', 8, 53],
    ['LDBL', 'LONG_DOUBLE', 16, 113],
  ] as const;
  return [
    ...['__FLT_RADIX__=2', '__FLT_EVAL_METHOD__=0', `__GCC_IEC_559=${flen === 64 ? 2 : 0}`],
    ...(flen >= 32 ? ['__FP_FAST_FMAF'] : []),
    ...(flen >= 64 ? ['__FP_FAST_FMA'] : []),
    ...formats.flatMap(([name, type, size, precision]) => {
      const greatest = 2 ** (8 * size - precision - 1);
      const properties = {
        MANT_DIG: precision,
        DIG: Math.floor((precision - 1) * Math.log10(2)),
        MAX_EXP: greatest,
        MIN_EXP: `(${3 - greatest})`,
        HAS_DENORM: 1,
        HAS_INFINITY: 1,
        HAS_QUIET_NAN: 1,
      };
      const macros = Object.entries(properties).map(([property, value]) => `__${name}_${property}__=${value}`);
      return [`__SIZEOF_${type}__=${size}`, ...macros];
    }),
  ];
}

/** A type is always free of locks, which is 2, if the A extension has instructions of its size. */
function atomicMacros(xlen: number, hasAtomics: boolean): string[] {
  const sizes = !hasAtomics ? [] : xlen === 64 ? [4, 8] : [4];
  const types = { BOOL: 1, CHAR: 1, SHORT: 2, CHAR16_T: 2, INT: 4, CHAR32_T: 4, WCHAR_T: 4, LLONG: 8 };
  return [
    ...sizes.map((size) => `__GCC_HAVE_SYNC_COMPARE_AND_SWAP_${size}`),
    ...Object.entries({ ...types, LONG: xlen / 8, POINTER: xlen / 8 }).map(
      ([name, size]) => `__GCC_ATOMIC_${name}_LOCK_FREE=${sizes.includes(size) ? 2 : 1}`,
    ),
  ];
}
