import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lineOf, scratchFolder } from '../support/command';
import { useEditor, writeLaunch } from '../support/editor';
import { fixture, ROOT } from '../support/run';
import { compile } from '../support/tools';

const scratch = scratchFolder();
const openFolder = useEditor();

test('F5 with a launch.json stops at a breakpoint, shows a register, and leaves cycles on the lines', async () => {
  mkdirSync(scratch('project'));
  copyFileSync(`${ROOT}examples/common/uart.h`, scratch('project/uart.h'));
  const text = readFileSync(`${ROOT}examples/primes/primes.c`, 'utf8').replace('../common/', '');
  const source = scratch('project/primes.c', text.replace('print_number(by_sieve);', '$& /* @print */'));
  compile('gcc', [source], scratch('project/primes.elf'), ['-Og']);
  writeLaunch(scratch('project'), { name: 'Primes', program: 'primes.elf', core: 'picorv32' });

  const editor = await openFolder(scratch('project'));
  await editor.open('primes.c');
  await editor.toggleBreakpoint(lineOf(source, 'print'));
  await editor.start();
  await editor.stoppedAt('primes.c', lineOf(source, 'print'));
  await editor.expand('Registers');
  await editor.page.mouse.move(800, 800);
  await editor.sees('.debug-variables .monaco-list-row', /^\s*sp\s*=\s*0x800ffff0/);
  await editor.sees('.statusbar-item', /[\d,]{7} cycles on picorv32/);
  await editor.screenshot('stopped');

  await editor.press('F10');
  await editor.stoppedAt('primes.c', lineOf(source, 'print') + 1);
  await editor.press('F5');
  await editor.sees('.xterm-rows', /303\sprimes.*exited\swith\sstatus\s0/);
  const marking = async () => (await editor.visibleLines()).find((line) => line.includes('is_composite[multiple] = 1'));
  await expect.poll(marking).toMatch(/^" *[\d.,]+k? +\d+% "/);
  await editor.screenshot('finished');
});

test('F5 on an ELF with no launch.json runs it, and an endless loop can be paused', async () => {
  mkdirSync(scratch('bare'));
  for (const name of ['spin.c', 'spin.elf']) copyFileSync(fixture(`programs/${name}`), scratch(`bare/${name}`));
  const editor = await openFolder(scratch('bare'));
  await editor.open('spin.elf');
  await editor.start();
  await editor.sees('.statusbar-item', /[\d,]{11} cycles on ideal/);
  await editor.press('F6');
  expect(await (await editor.stoppedAt('spin.c', lineOf(scratch('bare/spin.c'), 'spin'))).textContent()).toContain(
    'main',
  );
});

test('F5 on a source file runs the ELF that was built from it, and a trap is shown at its line', async () => {
  mkdirSync(scratch('several'));
  for (const name of ['fault.c', 'fault.elf', 'spin.elf'])
    copyFileSync(fixture(`programs/${name}`), scratch(`several/${name}`));
  const editor = await openFolder(scratch('several'));
  await editor.open('fault.c');
  await editor.start();
  await editor.stoppedAt('fault.c', lineOf(scratch('several/fault.c'), 'fault'));
  const widget = await editor.sees('.exception-widget', 'store access fault');
  expect(await widget.textContent()).toContain('nothing is mapped at 0x10013000');
  await editor.screenshot('trap');
});
