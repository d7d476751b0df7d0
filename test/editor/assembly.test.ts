import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { useEditor } from '../support/editor';

const scratch = scratchFolder();
const openFolder = useEditor();

const PROGRAM = `# Reads a number, and prints the sum of all up to it.
        .data
prompt: .asciz  "Up to: "

        .text
        .globl  main
main:   la      a0, prompt
        li      a7, 4
        ecall
        li      a7, 5
        ecall
        jal     sum
        li      a7, 1
        ecall
        li      a7, 10
        ecall

# The sum of 1 to a0.
sum:    li      t0, 0
again:  add     t0, t0, a0
        addi    a0, a0, -1
        bnez    a0, again
        mv      a0, t0
        ret
`;

async function openSource(folder, text) {
  mkdirSync(scratch(folder));
  scratch(`${folder}/sum.s`, text);
  scratch(`${folder}/hartbeat.json`, '{ "core": "picorv32" }');
  const editor = await openFolder(scratch(folder));
  await editor.open('sum.s');
  return editor;
}

test('a mistake gets a squiggle, a hover and a quick fix, and instructions are explained and completed', async () => {
  const faulty = PROGRAM.replace('a0, again', 'a0, agian').replace(
    'sum:    li      t0, 0',
    'sum:    beqz    a0, again\n        li      t0, 0',
  );
  const editor = await openSource('editing', faulty);
  const { page } = editor;
  const goTo = (line, column) => editor.quickInput(`:${line}:${column}`, `line ${line}`);
  const hoverAt = async (line, column, text) => {
    await goTo(line, column);
    await editor.command('Show or Focus Hover');
    await editor.sees('.monaco-hover', text);
  };
  await page.locator('.squiggly-error').waitFor();
  await hoverAt(23, 23, 'did you mean "again"');
  await editor.screenshot('assembly error');
  await editor.press('Escape');
  await editor.press('Control+.');
  await editor.sees('.action-widget .monaco-list-row', 'Change to again');
  await page.waitForTimeout(500);
  await editor.press('Enter');
  await page.locator('.squiggly-error').waitFor({ state: 'detached' });
  await expect.poll(async () => (await editor.visibleLines()).join('\n')).toMatch(/bnez +a0, again/);

  await hoverAt(21, 22, /t0 is read before it is set on one path.*this branch is taken/s);
  await editor.screenshot('assembly flow');
  await hoverAt(22, 10, /Adds a signed.*3 cycles on core picorv32/s);
  await editor.screenshot('assembly hover');
  await hoverAt(7, 10, /pseudo-instruction.*auipc/s);
  await editor.screenshot('assembly pseudo');

  await goTo(25, 12);
  await page.keyboard.type('\nbge', { delay: 80 });
  await editor.sees('.suggest-widget .monaco-list-row', 'bgeu');
  await page.keyboard.type(' a0, t0, a', { delay: 80 });
  await editor.sees('.suggest-widget .monaco-list-row', 'again');
  await editor.sees('.parameter-hints-widget .parameter.active', 'label');
  await editor.screenshot('assembly completion');
});

test('F5 on a lone .s file reads from the terminal, stops at a breakpoint and runs to its end', async () => {
  const editor = await openSource('running', PROGRAM);
  await editor.toggleBreakpoint(23);
  await editor.start();
  await (await editor.sees('.xterm-rows', /Up\sto:/)).click({ force: true });
  await editor.page.keyboard.type('190\n', { delay: 50 });
  await editor.stoppedAt('sum.s', 23);
  await editor.sees('.debug-variables .monaco-list-row', /^\s*t0\s*=.*(18145|0x0*46e1)/);
  await editor.screenshot('assembly stopped');
  await editor.press('F5');
  await editor.sees('.xterm-rows', /Up\sto:\s190\s*18145.*exited\swith\sstatus\s0/);
});
