import { expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { globalsOf, placeOnFunction } from '../../simulator/debug';
import { scratchFolder } from '../support/command';
import { compileObject, link } from '../support/linking';

const scratch = scratchFolder();

/** Discarded functions come before and after `first`. One is as long as it is, and others are shorter and longer. */
const MAIN = `
volatile int port;
int unused_data = 5;
static inline __attribute__((always_inline)) int inlined(int q) { port = q; return port + q; }
int tiny(void) { return 1; }
int twin(int v) {
  port = v + 3;
  return inlined(v) + 2;
}
int large(int n) {
  int sum = unused_data;
  for (int i = 0; i < n; i++) { port = sum; sum += inlined(i) * port; port = sum + 1; }
  for (int i = 0; i < n; i++) { port = sum; sum ^= inlined(i) * port; port = sum + 3; }
  return sum;
}
__attribute__((noinline)) int first(int v) {
  port = v + 4;
  return inlined(v) + 1;
}
int later(void) { return port; }
int main(void) {
  return first(port) + 1;
}
`;
/** Nothing of this file is kept. */
const WEAK = `
extern volatile int port;
__attribute__((weak)) int first(int v) { return port + v; }
`;
const routine = (name, body) => `
  .section .text.${name}, "ax"
  .globl ${name}
  .type ${name}, @function
${name}: .cfi_startproc
  addi sp, sp, -48
  .cfi_def_cfa_offset 48
${body}
  .cfi_endproc
  .size ${name}, . - ${name}
`;
const LIBRARY = `.cfi_sections .debug_frame\n${routine('spare', '  ret')}`;
const START = `.cfi_sections .debug_frame
${routine('short', '  nop\n  ret')}
  .section .text.start, "ax"
  .globl _start
_start: li sp, 0x8000
  call main
stop: j stop
${routine('long', '  addi a0, a0, 1\n'.repeat(30))}
  .section .text.vectors, "ax"
  .type vectors, @object
vectors: .word 1, 2, 3, 4, 5, 6, 7, 8
  .size vectors, . - vectors
`;

/** All that the debug information says of each address of the code, and of each line. */
function described(file, base) {
  const firmware = Firmware.read(file);
  const warnings = [];
  firmware.onWarning = (warning) => warnings.push(warning);
  const { lines, debugInfo, callFrames, xlen } = firmware;
  const code = [];
  for (let at = base; at < debugInfo.code[0].end; at += 2) {
    const row = lines.at(at);
    const scopes = debugInfo.scopesAt(at).map(({ offset }) => offset);
    code.push({ place: `${at - base} ${row?.file}:${row?.line} ${scopes}`, cfa: callFrames.rulesAt(at, xlen)?.cfa });
  }
  const statements = lines.files.flatMap((name) => lines.statementsOf(name));
  return {
    code,
    statements: statements.map(({ line, address }) => `${line} ${address - base}`),
    breakpoints: ['tiny', 'twin', 'large', 'later', 'inlined', 'first'].map((name) =>
      placeOnFunction(firmware, name).map((address) => address - base),
    ),
    globals: debugInfo.units.flatMap(globalsOf).map(({ name }) => name),
    warnings,
  };
}

test.each([
  ['gcc', 32, '-O2 -gdwarf-5'],
  ['gcc', 32, '-O0 -gdwarf-4'],
  ['gcc', 64, '-Os -gdwarf-4'],
  ['clang', 32, '-O2 -gdwarf-4'],
  ['clang', 32, '-O0 -gdwarf-5'],
  ['clang', 64, '-O2 -gdwarf-5'],
])('code from %s for RV%i with %s is described at address 0 as it is elsewhere', (compiler, xlen, flags) => {
  const object = (name, text, more = []) =>
    compileObject(compiler, xlen, scratch(name, text), [
      ...`${flags} -ffunction-sections -fdata-sections -fno-asynchronous-unwind-tables`.split(' '),
      ...more,
    ]);
  const rest = [object('weak.c', WEAK), object('library.s', LIBRARY), object('main.c', MAIN)];
  const [start, bare] = [object('start.s', START), object('bare.s', START, ['-g0'])];
  const layouts = [
    ['.text.start', start],
    ['.text.start', bare],
    ['.text.first', start],
    ['.text.vectors', start],
  ];
  for (const linker of ['ld', 'lld']) {
    for (const [section, startObject] of layouts) {
      const keep = section === '.text.vectors' ? `KEEP(*(${section}))` : `*main.c.o(${section}) *(.text.start)`;
      const [low, high] = [0, 0x10000].map((base) => {
        const script = `SECTIONS { . = ${base}; .text : { ${keep} *(.text*) } . = 0x400000; .data : { *(.*data* .*bss*) } }`;
        const words = ['--gc-sections', '-e_start', '-T', scratch('link.ld', script)];
        return described(link(linker, xlen, [...rest, startObject], scratch('a.elf'), words), base);
      });
      const title = `${linker} with ${section} of ${startObject}`;
      // Nothing tells the call frame information of `first` from that of `twin`, so there it may be left out.
      if (section === '.text.first')
        for (const [index, { cfa }] of low.code.entries()) low.code[index].cfa = cfa ?? high.code[index].cfa;
      expect(low, title).toEqual(high);
      expect(low.breakpoints.map(({ length }) => length).join(' '), title).toMatch(/^0 0 0 0 1 [12]$/);
      expect(low.globals, title).toEqual(['port']);
    }
  }
});
