import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { lineOf, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { compileObject, link } from '../support/linking';
import { fixture } from '../support/run';
import { COMMON, gnu } from '../support/tools';

const scratch = scratchFolder();
const SCRIPT =
  'ENTRY(_start) SECTIONS { . = 0x80000000; .text : { *(.text.start) *(.text*) } __stack_top = 0x80100000; }';
const copyOf = (name) => scratch(name, readFileSync(fixture(`debug-info/${name}`)));

function build([compiler, linker, xlen, flags], sources, linkFlags = []) {
  const start = compileObject(compiler, xlen, scratch('start.S', readFileSync(`${COMMON}/start.S`)), []);
  const objects = sources.map((source) => compileObject(compiler, xlen, source, flags.split(' ')));
  return link(linker, xlen, [start, ...objects], scratch('a.elf'), ['-T', scratch('link.ld', SCRIPT), ...linkFlags]);
}

async function stopAtTag(program, source, tag = 'stop') {
  const adapter = await launch(program);
  await adapter.breakAt(source, [{ line: lineOf(source, tag) }]);
  await adapter.go('configurationDone');
  return adapter;
}

/** `expected` has the value or the error of each expression. */
async function expectValues(adapter, expected, request = {}) {
  const found = {};
  for (const text of Object.keys(expected))
    found[text] = await adapter.value(text, request).catch(({ message }) => message);
  expect(found).toEqual(expected);
}

const error = (text) => expect.stringContaining(text);

test.each([
  ['gcc', 'ld', 32, '-O0 -gdwarf-5'],
  ['gcc', 'ld', 32, '-O0 -gdwarf-4 -fdebug-types-section'],
  ['gcc', 'ld', 64, '-O0 -gdwarf-5 -fdebug-types-section'],
  ['clang', 'lld', 32, '-O0 -gdwarf-4'],
  ['clang', 'lld', 64, '-O0 -gdwarf-4 -fdebug-types-section'],
  ['clang', 'lld', 32, '-O0 -gdwarf-5 -fdebug-types-section'],
])('static members, templates and nested types from %s and %s for RV%i with %s', async (...way) => {
  const source = copyOf('members.cpp');
  const adapter = await stopAtTag(build(way, [source]), source);
  expect((await adapter.frames()).map(({ name }) => name)).toEqual(['hw::Usart::poll', 'main', '_start']);
  await expectValues(adapter, {
    opened: '2',
    '::opened': '99',
    'this->opened + hw::Usart::opened + Uart::opened + Port::opened': '8',
    'console.opened': '2',
    '(&console)->FIFO': '16',
    'console.Uart::baud': '9600',
    'Uart::baud + baud': '9601',
    'console.missing': expect.stringMatching(/has no member|"hw::Uart::missing" is declared, but .* no definition/),
    'console.nothing': error('has no member "nothing"'),
    'console.state': '{mode = hw::Uart::Mode::fast, errors = 3}',
    'sizeof(hw::Uart::State)': '8',
    'Ring<char, 8>::drops': '8',
    'Ring< unsigned long,0x10 >::drops': '16',
    'Ring<long unsigned int, 16u>::drops': '16',
    'Ring<Word, 16>::drops': '16',
    'Ring<const char *, 2>::drops + Ring<char const*,2>::drops': '4',
    'Ring<Ring<char,8>,3>::drops': '3',
    'Ring<hw::Uart, 4>::drops': '4',
    'Ring<char, 9>::drops': error('there is no "Ring<char, 9>::drops"'),
    "Letter<'a'>::code + Letter<97>::code": '194',
    'ring.drops': '8',
    'sizeof(Ring<char, 8>)': '8',
    '((Ring<char, 8> *)&ring)->items[1]': "98 'b'",
    'opened < baud > 0': 'false',
    'baud < opened && opened > baud': 'true',
  });
  await adapter.value('console.opened = 5', { context: 'repl' });
  expect(await adapter.value('hw::Uart::opened')).toBe('5');
  const { targets } = await adapter.ask('completions', { text: 'console.op', column: 11 });
  expect(targets.map(({ label }) => label)).toEqual(['opened']);
  expect(adapter.printed('console')).not.toContain('warning');
});

describe('thread-local variables', () => {
  const OTHER = 'static __thread short own = 21;\nint other(void) { return own++; }\n';

  test.each([
    ['gcc', 'ld', 32, '-O0'],
    ['gcc', 'lld', 64, '-O2 -gdwarf-4 -mno-relax'],
    ['gcc', 'ld', 32, '-O0 -xc++'],
    ['clang', 'ld', 32, '-O0'],
    ['clang', 'lld', 64, '-O0 -xc++'],
  ])('from %s and %s for RV%i with %s are those of the thread that tp points to', async (...way) => {
    const source = copyOf('threads.c');
    const adapter = await launch(build(way, [scratch('other.c', OTHER), source]), { stopOnEntry: true });
    await adapter.breakAt(source, [{ line: lineOf(source, 'stop') }]);
    await adapter.go('configurationDone');
    await expectValues(adapter, { shared: error('tp has not been set') });
    await adapter.go('continue');
    await expectValues(adapter, { shared: '-1', own: '1.5', calls: '1', pair: '{a = 1, b = 2}' });
    await adapter.value('calls = 40', { context: 'repl' });
    await adapter.go('continue');
    await expectValues(adapter, { shared: '-2', own: '2.5', calls: '1', pair: '{a = 2, b = 4}' });
    await adapter.go('continue');
    await expectValues(adapter, { shared: '-3', calls: '41' });
  });

  test("include picolibc's errno", async () => {
    const source = copyOf('tls.c');
    const adapter = await launch(source);
    await adapter.breakAt(source, [{ line: 6 }]);
    await adapter.go('configurationDone');
    await expectValues(adapter, { t: '6', z: '7', big: '9', errno: '3', '(unsigned)&big & 63': '0' });
    await adapter.value('big = 1', { context: 'repl' });
    expect(await adapter.go('continue', {}, 'exited')).toEqual({ exitCode: 1 });
  });
});

test("errno is that of newlib's struct _reent, and not its variable of that name", async () => {
  const text = `int errno = 77;
    struct _reent { int _errno; } impure_data, *_impure_ptr = &impure_data;
    int main(void) {
      _impure_ptr->_errno = 34;
      return 0; // @stop here
    }`;
  const source = scratch('reent.c', text);
  await expectValues(await stopAtTag(build(['gcc', 'ld', 64, '-O0'], [source]), source), { errno: '34' });
});

describe('a stack through a handler', () => {
  const program = (entry) => `
    char rescue[512] __attribute__((aligned(16)));
    volatile int depth;
    __attribute__((noinline)) void leaf(void) {
      if (depth++ == 0) *(volatile int *)0x40 = 0;
      depth++; // @stop here
    }
    void (*volatile hook)(void) = leaf;
    __attribute__((noinline)) void direct(void) { leaf(); depth++; }
    __attribute__((noinline)) void indirect(void) { hook(); depth++; }
    void panic(void) { WAY(); for (;;) depth++; }
    void (*volatile table)(void) = panic;
    asm(".pushsection .text\\n.balign 4\\nentry: ${entry}\\n.popsection");
    extern char entry[];
    int main(void) {
      asm volatile("csrw mtvec, %0" ::"r"(entry));
      WAY();
      return 0;
    }`;

  test.each([
    ['la sp, rescue + 512; j panic', 'direct', ['gcc', 'ld', 32, '-O0'], []],
    ['addi sp, sp, -128; tail panic', 'indirect', ['clang', 'lld', 64, '-O2'], []],
    ['la sp, rescue + 512; lw t2, table; jr t2', 'direct', ['gcc', 'ld', 32, '-O0'], []],
    ['addi sp, sp, -16; sw ra, 0(sp); more: call panic', 'indirect', ['gcc', 'ld', 32, '-O2'], ['more']],
  ])('that is "%s" has only true frames, with %s calls', async (entry, call, way, own) => {
    const source = scratch('handler.c', program(entry).replaceAll('WAY', call));
    const adapter = await stopAtTag(build(way, [source]), source);
    const trapped = ['leaf [store access fault]', call, 'main', '_start'];
    expect((await adapter.frames()).map(({ name }) => name)).toEqual(['leaf', call, 'panic', ...own, ...trapped]);
  });
});

describe('a stack', () => {
  const program = (body) => `
    .cfi_sections .debug_frame
    .macro function name
    .globl \\name; .type \\name, @function
    \\name: .cfi_startproc
    .endm
    .macro end name
    .cfi_endproc; .size \\name, . - \\name
    .endm
    function main
    addi sp, sp, -16; .cfi_def_cfa_offset 16
    ${body}
    j . # @after the call
    end main
    function helper
    ret # @inside the call
    end helper\n`;

  test.each([
    ['call helper', 'after', ['main'], 'without saving its own return address'],
    ['sw ra, 0(sp); call helper', 'inside', ['helper', 'main', '_start'], undefined],
    ['sw ra, 0(sp); call helper', 'after', ['main', '_start'], undefined],
    [
      'li t0, 0x4141; sw t0, 0(sp); .cfi_offset ra, -16; call helper',
      'inside',
      ['helper', 'main'],
      '0x00004141 does not follow',
    ],
    ['.cfi_undefined ra; call helper', 'inside', ['helper', 'main'], undefined],
  ])('of "%s", %s the call, is %j', async (body, tag, names, reason) => {
    const source = scratch('ends.s', program(body));
    const adapter = await stopAtTag(build(['gcc', 'ld', 32, '-O0'], [source]), source, tag);
    expect((await adapter.frames()).map(({ name }) => name)).toEqual(names);
    expect(/the call stack ends.*/.exec(adapter.printed('console'))?.[0]).toEqual(reason && error(reason));
  });
});

test.each(['-mrelax', '-mno-relax'])('a stack is whole at the jump to __riscv_restore, with %s', async (flag) => {
  const text = `volatile int sink;
    __attribute__((noinline)) void leaf(volatile int *p) { sink = *p; }
    __attribute__((noinline)) int middle(void) { volatile int local = 1; leaf(&local); return local; }
    int main(void) { return middle() - 1; }`;
  const libgcc = gnu('gcc', ['-march=rv32imac', '-mabi=ilp32', '-print-libgcc-file-name']).trim();
  const linkFlags = ['--undefined=__riscv_save_0', libgcc];
  const adapter = await launch(
    build(['gcc', 'ld', 32, `-Os -msave-restore ${flag}`], [scratch('save.c', text)], linkFlags),
  );
  await adapter.ask('setFunctionBreakpoints', { breakpoints: [{ name: 'leaf' }] });
  await adapter.go('configurationDone');
  await adapter.go('stepOut');
  const stacks = [];
  for (let frames = await adapter.frames(); frames[0].name === 'middle'; frames = await adapter.frames()) {
    stacks.push(frames.map(({ name }) => name).join(' '));
    await adapter.go('stepIn', { granularity: 'instruction' });
  }
  expect(new Set(stacks)).toEqual(new Set(['middle main _start']));
});

test('a parameter that GCC has removed has the value that its caller would have passed', async () => {
  const text = `__attribute__((noinline)) static int next(int used, int removed) {
      asm volatile("nop"); // @stop here
      return used + 1;
    }
    volatile int input = 41;
    int main(void) { int k = input; return next(k, k + 1) + next(input, k) + k; }`;
  const source = scratch('removed.c', text);
  await expectValues(await stopAtTag(build(['gcc', 'ld', 32, '-O2'], [source]), source), { used: '41', removed: '42' });
});

describe('debug information', () => {
  const TEXT = `struct point { int x, y; } origin = { 3, 4 };
    float gain = 1;
    _Complex int odd;
    int main(void) {
      return origin.x - 3; // @stop here
    }`;
  const built = (way, linkFlags = []) => build(way, [scratch('plain.c', TEXT)], linkFlags);
  const source = scratch('plain.c');

  test.each([
    ['zlib', 32],
    ['zlib', 64],
    ['zlib-gnu', 64],
  ])('that is compressed with %s is read on RV%i', async (method, xlen) => {
    const program = built(['gcc', 'ld', xlen, '-g3'], [`--compress-debug-sections=${method}`]);
    const odd = '<a type of the DWARF encoding 0x80 is not supported>';
    await expectValues(await stopAtTag(program, source), { origin: '{x = 3, y = 4}', odd });
  });

  test.each([4, 5])('that is split, in DWARF %i, has its lines and a warning', async (version) => {
    const adapter = await stopAtTag(built(['gcc', 'ld', 32, `-gdwarf-${version} -gsplit-dwarf -mno-relax`]), source);
    expect(await adapter.line()).toBe(5);
    await expectValues(adapter, { gain: '0x3f800000', unknown: error('split DWARF') });
    expect(adapter.printed('console')).toContain('Build without -gsplit-dwarf');
  });

  test('with no types shows the bits of a variable', async () => {
    await expectValues(await stopAtTag(built(['gcc', 'ld', 32, '-g1']), source), { gain: '0x3f800000' });
  });

  test.each([
    ['compressed with zstd', ['--compress-debug-sections=zstd']],
    ['in the separate file "a.debug"', ['--strip-debug', `--add-gnu-debuglink=${scratch('a.debug', 'anything')}`]],
  ])('that is %s is said to be', async (reason, words) => {
    const program = built(['gcc', 'ld', 32, '-g3']);
    gnu('objcopy', [...words, program]);
    const adapter = await launch(program);
    await adapter.breakAt(source, [{ line: 5 }]);
    expect(adapter.printed('console')).toContain(reason);
    expect(Firmware.read(program).adviceOnLines).toContain(reason);
  });

  test('with an unknown operation names that', async () => {
    const program = built(['gcc', 'ld', 32, '-O0']);
    const location = Buffer.from([5, 3, 0, 0, 0, 0]);
    location.writeUInt32LE(Firmware.read(program).symbols.named('gain').address, 2);
    const bytes = readFileSync(program);
    bytes[bytes.indexOf(location) + 1] = 0xee;
    writeFileSync(program, bytes);
    await expectValues(await stopAtTag(program, source), {
      gain: error('the DWARF operation 0xee, which is not supported'),
      origin: '{x = 3, y = 4}',
    });
  });
});
