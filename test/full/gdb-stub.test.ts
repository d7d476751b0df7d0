import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { HARTBEAT, hartbeat, lineOf, scratchFolder } from '../support/command';
import { fixture } from '../support/run';

const scratch = scratchFolder();

async function serve(program, options = ['--core', 'picorv32']) {
  const server = spawn(process.execPath, [
    HARTBEAT,
    'gdb',
    resolve(fixture('programs'), program),
    '--port',
    '0',
    ...options,
  ]);
  onTestFinished(() => void server.kill());
  let notes = '';
  server.stderr.on('data', (text) => {
    notes += text;
  });
  while (!notes.includes('127.0.0.1')) await once(server.stderr, 'data');
  const [, port] = /127\.0\.0\.1:(\d+)/.exec(notes);
  return {
    port: Number(port),
    exit: once(server, 'exit'),
    notes: once(server, 'close').then(() => notes),
    output: server.stdout.toArray().then((chunks) => chunks.join('')),
  };
}

async function gdb(port, program, commands, stream = 'stdout') {
  const words = [`target remote 127.0.0.1:${port}`, ...commands].flatMap((command) => ['-ex', command]);
  const streams = await promisify(execFile)(
    'gdb-multiarch',
    ['-batch', '-nx', fixture(`programs/${program}`), ...words],
    { timeout: 60_000 },
  );
  return streams[stream];
}

const printed = (text) => [...text.matchAll(/^\$\d+ = (.*)/gm)].map(([, value]) => value);

test('GDB runs a point of a sweep to its cycle count', async () => {
  const saved = scratch('sweep.json');
  hartbeat(['sweep', fixture('sweep/knobs.elf'), '--set=ending=RETURN,TRAP', '--core=picorv32,fe310', '-o', saved]);
  const { points } = JSON.parse(readFileSync(saved, 'utf8'));
  const { port, notes } = await serve(saved, ['--point', '4']);
  expect(printed(await gdb(port, '../sweep/knobs.elf', ['continue', 'print ending', 'kill']))).toEqual(['TRAP']);
  expect(await notes).toContain(`ended after ${points[3].cycles} cycles`);
});

test('GDB loads another program, breaks, steps, and reads and writes registers and memory', async () => {
  const { port, exit, output } = await serve('spin.elf');
  const text = await gdb(port, 'calls.elf', [
    ...[
      'load',
      'compare-sections',
      'break square',
      'continue',
      'continue',
      'print side',
      'backtrace',
      'next',
      'print area',
      'set var area = 104',
    ],
    ...['print $a0', 'set $mscratch = 77', 'print $mscratch', 'stepi', 'delete', 'monitor cycles', 'continue'],
  ]);
  expect(printed(text)).toEqual(['2', '4', '2', '77']);
  expect(text).toMatch(/\.text.*matched[\s\S]*#1 .* in sum_of_squares \(count=3\)[\s\S]*exited with code 07/);
  expect([await output, (await exit)[0]]).toEqual(['114 é\n', 7]);
});

test('GDB watches, and runs and steps backwards', async () => {
  const { port, exit } = await serve('values.elf');
  const line = (tag) => lineOf(fixture('programs/values.c'), tag);
  const text = await gdb(port, 'values.elf', [
    ...[
      'watch counter',
      'continue',
      'print counter',
      'delete',
      'rwatch origin.y',
      'continue',
      'delete',
      `break ${line('end')}`,
      'continue',
    ],
    ...['delete', 'reverse-next', 'info line', 'watch counter', 'reverse-continue', 'print counter', 'frame', 'delete'],
    ...[
      'break factorial',
      'reverse-continue',
      'print n',
      'delete',
      'reverse-finish',
      'print n',
      'reverse-continue',
      'print/x $pc',
      'kill',
    ],
  ]);
  expect(printed(text)).toEqual(['1', '1', '1', '2', '0x80000000']);
  expect(text).toMatch(
    new RegExp(
      `Value = -4[\\s\\S]*Line ${line('end') - 1} of[\\s\\S]*main \\(\\) at \\S*values.c:${line('second-write')}\\b`,
    ),
  );
  expect([text.includes('No more reverse-execution history'), (await exit)[0]]).toEqual([true, 0]);
});

test('GDB is told of a trap with no handler', async () => {
  const { port } = await serve('fault.elf');
  expect(await gdb(port, 'fault.elf', ['continue', 'kill'])).toMatch(/SIGSEGV[\s\S]*start_uart/);
});

test('GDB reads and writes 64-bit and floating-point registers', async () => {
  const { port, exit } = await serve('floats.elf', []);
  const text = await gdb(port, 'floats.elf', [
    ...[
      'break consume',
      'continue',
      'print $fa0.double',
      'print/x top',
      'set $t6 = 0x123456789abcdef0',
      'stepi',
      'print/x $t6',
    ],
    ...['up 2', 'print total', 'set var total = -1000', 'print $frm', 'delete', 'continue'],
  ]);
  expect(printed(text)).toEqual(['3', '0xfffffffffffffff0', '0x123456789abcdef0', '0.75', '0']);
  expect((await exit)[0]).toBe(1);
});

test.each(['harts.elf', 'harts32.elf'])(
  'GDB has a thread for each hart of %s, and virtual addresses',
  async (program) => {
    const { port } = await serve(program, ['--harts', '4', '--turn', '10000']);
    const text = await gdb(port, program, [
      ...[
        'break add thread 2',
        'continue',
        'continue',
        'print $mhartid',
        'print *count',
        'print share',
        'delete',
        'info threads',
      ],
      ...['thread 4', 'stepi', 'print $_thread', 'stepi', 'reverse-stepi', 'print $mhartid'],
      ...['watch finished', 'continue', 'print finished', 'delete', 'continue', 'print $_thread', 'kill'],
    ]);
    expect(printed(text)).toEqual(['1', '1', '1.5', '4', '3', '1', '3']);
    expect(text).toMatch(/Hart 0[\s\S]*\* 2 .*Hart 1.* add [\s\S]*Hart 3[\s\S]*Thread 3 received signal SIGSEGV/);
  },
);

test('GDB follows a kernel to the top of the address space', async () => {
  const { port } = await serve('high.elf', []);
  const text = await gdb(port, 'high.elf', [
    'break twice',
    'continue',
    'print *greeting@4',
    'watch results[1]',
    'continue',
    'print/x results[1]',
    'kill',
  ]);
  expect(printed(text)).toEqual(['"from"', '0x1ffffffff0000000']);
});

test('bad packets are refused, and Ctrl-C stops an endless loop', async () => {
  const socket = connect((await serve('spin.elf')).port, '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  let received = '';
  socket.on('data', (bytes) => {
    received += bytes;
  });
  const packet = (text) =>
    `$${text}#${(Buffer.from(text).reduce((sum, byte) => sum + byte, 0) & 255).toString(16).padStart(2, '0')}`;
  socket.write(['$g#00', ...['m0,4', 'pzz', 'Z2,0,ffffffff', 'what', 'c'].map(packet), '\x03'].join(''));
  await expect
    .poll(() => received)
    .toBe(`-${['E01', 'E01', 'E01', '', 'S02'].map((reply) => `+${packet(reply)}`).join('')}`);
});

const FLUSH = 'maintenance flush register-cache';

test.each(['reset halt', 'reset  init', 'reset', 'soft_reset_halt', 'system_reset'])(
  'GDB starts the program again with monitor %s, and can go back over that',
  async (command) => {
    const { port } = await serve('calls.elf');
    const text = await gdb(port, 'calls.elf', [
      ...['break square', 'continue', 'continue', 'print side', 'stepi', 'set $mie = 8', `monitor ${command}`, FLUSH],
      ...['print/x $pc', 'print $mie', 'continue', 'print side', 'reverse-continue', 'print side'],
    ]);
    expect(printed(text)).toEqual(['2', '0x80000000', '0', '1', '2']);
  },
);

test('a reset keeps what GDB has loaded, and the program runs to its end', async () => {
  const { port, exit, output } = await serve('spin.elf');
  await gdb(port, 'calls.elf', ['monitor reset halt', 'load', 'stepi 20', 'monitor reset halt', 'continue']);
  const { status, stdout } = hartbeat(['run', fixture('programs/calls.elf')]);
  expect([(await exit)[0], await output]).toEqual([status, stdout]);
});

test.each(['harts.elf', 'harts32.elf'])('GDB reads and sets $priv of %s, and resets every hart', async (program) => {
  const { port } = await serve(program, ['--harts', '4']);
  const text = await gdb(port, program, [
    ...['print $priv', 'break work', 'continue', 'print $priv', 'info registers priv', 'set $priv = 2', FLUSH],
    ...['print $priv', 'set $priv = 0', FLUSH, 'print $priv', 'monitor reset halt', FLUSH],
    ...['thread apply all print $priv == 3 && $pc == 0x80000000', 'continue', 'print $priv'],
  ]);
  expect(printed(text)).toEqual(['3', '1', '1', '0', '1', '1', '1', '1', '1']);
  expect(text).toContain('[Supervisor]');
});

test('monitor lists its commands, and names one that it does not have', async () => {
  const { port } = await serve('calls.elf');
  const commands = ['monitor help', 'monitor halt', 'monitor arm semihosting enable', 'monitor reset sideways'];
  expect(await gdb(port, 'calls.elf', commands, 'stderr')).toMatch(
    /reset \[halt.*cycles.*is halted\..*always on\..*no monitor command "reset sideways"/s,
  );
});
