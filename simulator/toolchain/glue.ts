/**
 * What a C library and a compiler leave to the system, for a lone source file. Each piece is compiled only if the
 * linker misses one of its symbols, so a program pays for nothing that it does not use, and its own definitions win.
 */

import type { Library } from './compilers';

export interface GlueSetting {
  readonly library: Library;
  /** On other boards than virt, the console is that of semihosting, which needs no device. */
  readonly usesSemihosting: boolean;
}

/** The operations from 0x100 are Hartbeat's own; see engine/host/semihosting.ts. */
const PRELUDE = `
#define WEAK __attribute__((weak))
#define HELPER __attribute__((unused)) static
typedef __SIZE_TYPE__ size;
__attribute__((noreturn)) void _exit(int status);

HELPER __attribute__((noinline)) long hartbeat_semihost(long operation, const void *argument) {
  register long a0 __asm__("a0") = operation;
  register const void *a1 __asm__("a1") = argument;
  __asm__ volatile(".option push; .option norvc; slli zero, zero, 0x1f; ebreak; srai zero, zero, 7; .option pop"
                   : "+r"(a0) : "r"(a1) : "memory");
  return a0;
}
#define HOST(operation, ...) hartbeat_semihost(operation, (long[]){__VA_ARGS__})
#define READ_LINE(to, count) HOST(0x100, (long)(to), count)

#ifdef WITH_SEMIHOSTING
#define PUT(c) hartbeat_semihost(3, &(char){c})
#else
#define PUT(c) (*(volatile unsigned char *)0x10000000 = (c))
#endif
`;

const LIBRARY_PRELUDE = `
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>

/* Semihosting does not tell where in a file its position is. */
HELPER long positions[68];
HELPER int fail(int number) { errno = number; return -1; }
HELPER int checked(long result) { return result < 0 ? fail(HOST(0x13, 0)) : result; }
HELPER unsigned long long microseconds(void) {
  unsigned long long now;
  hartbeat_semihost(0x101, &now);
  return now;
}
`;

/** By name: the result, the parameters and the body. Picolibc calls `write`, newlib `_write`, and Espressif's newlib `_write_r`. */
const SYSTEM_CALLS: Readonly<Record<string, readonly [string, string, string]>> = {
  write: [
    'long',
    'int file, const char *from, size count',
    `if (file <= 2) {
       for (size at = 0; at < count; at++) PUT(from[at]);
       return count;
     }
     size done = count - HOST(5, file, (long)from, count);
     if (done == 0) return count == 0 ? 0 : checked(-1);
     positions[file] += done;
     return done;`,
  ],
  read: [
    'long',
    'int file, char *to, size count',
    `if (file <= 2) return READ_LINE(to, count);
     size done = count - HOST(6, file, (long)to, count);
     if (done > 0) positions[file] += done;
     return done;`,
  ],
  open: [
    'int',
    'const char *name, int flags, int permissions',
    `int access = flags & O_ACCMODE;
     int mode = flags & O_APPEND ? 9 : flags & O_TRUNC ? 5 : 1;
     if (access == O_RDWR || (access == O_WRONLY && mode == 1)) mode += 2;
     int file = checked(HOST(1, (long)name, mode, strlen(name)));
     if (file >= 0) positions[file] = flags & O_APPEND ? HOST(0xc, file) : 0;
     return file;`,
  ],
  close: ['int', 'int file', 'return checked(HOST(2, file));'],
  lseek: [
    'off_t',
    'int file, off_t offset, int whence',
    `if (file <= 2) return fail(ESPIPE);
     long end = checked(HOST(0xc, file));
     if (end < 0) return -1;
     offset += whence == SEEK_END ? end : whence == SEEK_CUR ? positions[file] : 0;
     return checked(HOST(0xa, file, offset)) < 0 ? -1 : (positions[file] = offset);`,
  ],
  fstat: [
    'int',
    'int file, struct stat *status',
    `*status = (struct stat){ .st_mode = file <= 2 ? S_IFCHR : S_IFREG, .st_size = file <= 2 ? 0 : HOST(0xc, file) };
     return 0;`,
  ],
  isatty: ['int', 'int file', 'return file <= 2;'],
  unlink: ['int', 'const char *name', 'return checked(HOST(0xe, (long)name, strlen(name)));'],
  sbrk: [
    'void *',
    'long more',
    `extern char __heap_start[], __heap_end[];
     static char *end = __heap_start;
     if (more > __heap_end - end) return (void *)(long)fail(ENOMEM);
     return (end += more) - more;`,
  ],
  getpid: ['int', '', 'return 1;'],
  // As a shell reports a signal: abort gives 134.
  kill: ['int', 'int process, int signal', '_exit(128 + signal);'],
  gettimeofday: [
    'int',
    'struct timeval *time, void *zone',
    `unsigned long long now = microseconds();
     *time = (struct timeval){ now / 1000000, now % 1000000 };
     return 0;`,
  ],
  times: [
    'clock_t',
    'struct tms *times',
    `*times = (struct tms){ .tms_utime = microseconds() / (1000000 / CLOCKS_PER_SEC) };
     return times->tms_utime;`,
  ],
  // Libraries refer to these for functions that few programs call.
  ...Object.fromEntries(
    ['stat', 'link', 'rename', 'fcntl', 'getentropy', 'sigprocmask'].map((name) => [
      name,
      ['int', '', 'return fail(ENOSYS);'] as const,
    ]),
  ),
};

const PICOLIBC_STREAMS = `
static int put(char c, FILE *file) { PUT(c); return (unsigned char)c; }
static int get(FILE *file) {
  unsigned char c;
  return READ_LINE(&c, 1) ? c : _FDEV_EOF;
}
static FILE uart = FDEV_SETUP_STREAM(put, get, NULL, _FDEV_SETUP_RW);
WEAK FILE *const stdin = &uart, *const stdout = &uart, *const stderr = &uart;`;

/** Output shows as each line is stepped over, and is not lost in a crash. */
const NEWLIB_UNBUFFERED = `
__attribute__((constructor(101))) static void hartbeat_unbuffer(void) { setvbuf(stdout, NULL, _IONBF, 0); }`;

/** The mangled names have the letter of `size_t`. */
const NEW = `
#if __riscv_xlen == 32
#define SIZED(name) name##j
#else
#define SIZED(name) name##m
#endif
void *malloc(size), free(void *), abort(void);
WEAK void *SIZED(_Znw)(size count) {
  void *block = malloc(count ? count : 1);
  if (!block) abort();
  return block;
}
WEAK void *SIZED(_Zna)(size count) { return SIZED(_Znw)(count); }`;

/** Any class with a virtual destructor refers to these, so they must link with no heap. */
const DELETE = `
#ifndef WITH_LIBRARY
WEAK
#endif
void free(void *);
${['_ZdlPv', '_ZdaPv', '_ZdlPvj', '_ZdaPvj', '_ZdlPvm', '_ZdaPvm']
  .map((name) => `WEAK void ${name}(void *block) { if (block) free(block); }`)
  .join('\n')}`;

/** The first byte says that a local static is made, and the second word that a hart is making it. */
const GUARDS = `
WEAK int __cxa_guard_acquire(volatile int *guard) {
#ifdef __riscv_atomic
  if (__atomic_exchange_n(guard + 1, 1, __ATOMIC_ACQUIRE)) while (!(char)*guard) {}
#endif
  return !(char)*guard;
}
WEAK void __cxa_guard_release(volatile int *guard) { *guard = 1; }`;

type Piece = readonly [symbol: RegExp, code: string | ((symbol: string) => string)];

const OF_ANY: readonly Piece[] = [
  [/^operator new/, NEW],
  [/^operator delete/, DELETE],
  [/^__cxa_guard_(acquire|release)$/, GUARDS],
  [/^__cxa_pure_virtual$/, 'void abort(void); WEAK void __cxa_pure_virtual(void) { abort(); }'],
  [/^__dso_handle$/, 'WEAK void *__dso_handle;'],
];

const BY_LIBRARY: Readonly<Record<Library, readonly Piece[]>> = {
  picolibc: [[/^std(in|out|err)$/, PICOLIBC_STREAMS]],
  newlib: [
    [/^_write(_r)?$/, NEWLIB_UNBUFFERED],
    [/^__getreent$/, 'WEAK struct _reent *__getreent(void) { return _GLOBAL_REENT; }'],
    // The hooks of a newlib that is built for an RTOS. With none, nothing has to be locked.
    [/^_lock_\w+$|^pthread_setcancelstate$|^_(init|fini)$/, (name) => defined(name, 'int', '', 'return 0;')],
  ],
  none: [
    [/^putchar$/, 'WEAK int putchar(int c) { PUT(c); return (unsigned char)c; }'],
    [/^abort$/, 'WEAK void abort(void) { _exit(134); }'],
    [/^exit$/, 'WEAK void exit(int status) { _exit(status); }'],
    // Firmware that ends has no use for its destructors.
    [/^__cxa_atexit$/, 'WEAK int __cxa_atexit(void *destructor, void *object, void *module) { return 0; }'],
    [
      /^memset$/,
      `WEAK void *memset(void *to, int byte, size count) {
         for (volatile char *at = to; count--;) *at++ = byte;
         return to;
       }`,
    ],
    [
      /^memcpy$/,
      `WEAK void *memcpy(void *to, const void *from, size count) {
         for (size at = 0; at < count; at++) ((volatile char *)to)[at] = ((const char *)from)[at];
         return to;
       }`,
    ],
  ],
};

/** The pieces that define a symbol, as the linker names it. There are none if it is not the system's to define. */
export function piecesFor(symbol: string, library: Library): string[] {
  const pieces = [...OF_ANY, ...BY_LIBRARY[library]]
    .filter(([pattern]) => pattern.test(symbol))
    .map(([, code]) => (typeof code === 'string' ? code : code(symbol)));
  const [, name = '', isReentrant] = /^_?([a-z]+)(_r)?$/.exec(symbol) ?? [];
  if (library === 'none' || !Object.hasOwn(SYSTEM_CALLS, name)) return pieces;
  const [result, parameters, body] = SYSTEM_CALLS[name];
  const all = [isReentrant && 'void *reent', parameters].filter(Boolean).join(', ');
  return [defined(symbol, result, all, body), ...pieces];
}

export function glueCode(pieces: Iterable<string>, { library, usesSemihosting }: GlueSetting): string {
  const ofLibrary = library === 'none' ? [] : ['#define WITH_LIBRARY', LIBRARY_PRELUDE];
  return [usesSemihosting ? '#define WITH_SEMIHOSTING' : '', PRELUDE, ...ofLibrary, ...pieces, ''].join('\n');
}

/** Under another name in C, since the headers of each library declare it with their own types. */
function defined(symbol: string, result: string, parameters: string, body: string): string {
  const head = `WEAK ${result} hartbeat_${symbol}(${parameters || 'void'})`;
  return `${head} __asm__("${symbol}");\n${head} {\n${body}\n}`;
}
