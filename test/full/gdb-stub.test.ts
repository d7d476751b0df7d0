import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { HARTBEAT, lineOf } from '../support/command';
import { fixture } from '../support/run';

async function serve(program) {
  const server = spawn(process.execPath, [
    HARTBEAT,
    'gdb',
    fixture(`programs/${program}`),
    '--port',
    '0',
    '--core',
    'picorv32',
  ]);
  onTestFinished(() => void server.kill());
  const [, port] = /127\.0\.0\.1:(\d+)/.exec(String(await once(server.stderr, 'data')));
  return {
    port: Number(port),
    exit: once(server, 'exit'),
    output: server.stdout.toArray().then((chunks) => chunks.join('')),
  };
}

async function gdb(port, program, commands) {
  const words = [`target remote 127.0.0.1:${port}`, ...commands].flatMap((command) => ['-ex', command]);
  const { stdout } = await promisify(execFile)(
    'gdb-multiarch',
    ['-batch', '-nx', fixture(`programs/${program}`), ...words],
    { timeout: 60_000 },
  );
  return stdout;
}

const printed = (text) => [...text.matchAll(/^\$\d+ = (.*)/gm)].map(([, value]) => value);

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
    .poll(() => received, { timeout: 20_000 })
    .toBe(`-${['E01', 'E01', 'E01', '', 'S02'].map((reply) => `+${packet(reply)}`).join('')}`);
});
