/** Tells when a build has failed because the compiler came without a library, and names a compiler that has it. */

import { basename } from 'node:path';
import { ADVICE, type Compiler } from './compilers';
import { undefinedSymbolsIn } from './problems';

export const C_HEADER =
  /^(assert|complex|ctype|errno|fenv|float|inttypes|limits|locale|(tg)?math|setjmp|signal|std(int|io|lib)|strings?|time|unistd|wchar|sys\/\w+)\.h$/;
/** The last are the arithmetic that GCC has in its support library, and Clang has not. */
const C_FUNCTION =
  /^(\w*printf|\w*scanf|f?puts|f?gets|getchar|[mc]alloc|realloc|free|str[a-z]+|mem[a-z]+|time|clock|s?rand|(sqrt|sin|cos|pow|exp|log)f?|__[a-z]+[sdt][fi]\d?)$/;

export function adviceOn(log: string, { path, library, hasCppLibrary }: Compiler): string | undefined {
  const [, header = ''] = /fatal error: '?([\w./]+)(?:: No such file|' file not found)/.exec(log) ?? [];
  const name = basename(path);
  // The headers of the C++ library have no ending.
  if (!hasCppLibrary && /^[a-z_]+$/.test(header)) return `${name} has no C++ library. One that has is ${ADVICE.cpp}`;
  const needsLibrary = C_HEADER.test(header) || undefinedSymbolsIn(log).some((symbol) => C_FUNCTION.test(symbol));
  return library === 'none' && needsLibrary ? `${name} has no C library. One that has is ${ADVICE.c}` : undefined;
}
