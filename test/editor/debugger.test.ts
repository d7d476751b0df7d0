import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { lineOf, scratchFolder } from '../support/command';
import { useEditor } from '../support/editor';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor();
const VARIABLE = '.debug-variables .monaco-list-row';

/** Opens a folder that holds one source file and no program, so that F5 has to build it. */
async function openSource(name, text) {
  const folder = scratch(name.replace('.', '-'));
  mkdirSync(folder);
  if (text) scratch(`${name.replace('.', '-')}/${name}`, text);
  else copyFileSync(fixture(`programs/${name}`), `${folder}/${name}`);
  const editor = await openFolder(folder);
  await editor.open(name);
  return { editor, at: (tag) => lineOf(`${folder}/${name}`, tag) };
}

test('F5 on a C file shows variables and inline values, steps back, and disassembles', async () => {
  const { editor, at } = await openSource('values.c');
  await editor.toggleBreakpoint(at('shifted'));
  await editor.start();
  await editor.stoppedAt('values.c', at('shifted'));
  await editor.expand(/point\s*=\s*\{x = 14, y = -4\}/);
  await editor.sees(VARIABLE, /^\s*x\s*=\s*14/);
  await editor.sees('.debug-call-stack .stack-frame', 'main');
  await expect
    .poll(async () => (await editor.visibleLines()).find((line) => line.includes('point.x += by')))
    .toContain('by = 11');
  await editor.screenshot('variables');

  await editor.page.getByRole('button', { name: 'Step Back' }).first().click();
  await editor.stoppedAt('values.c', at('shifted') - 1);
  await editor.sees(VARIABLE, /point\s*=\s*\{x = 3, y = -4\}/);
  await editor.sees('.statusbar-item', /cycles on ideal \(−\d+\)/);

  await editor.command('Hartbeat: Toggle Hexadecimal Display');
  await editor.sees(VARIABLE, /by\s*=\s*0xb/);
  await editor.command('Hartbeat: Toggle Hexadecimal Display');

  await editor.page.locator('.debug-call-stack .stack-frame').first().click({ button: 'right' });
  await editor.chooseFromMenu('Open Disassembly View');
  await editor.sees('.disassembly-view .monaco-list-row', /c\.jal 0x8000\w+ <consume>/);
  await editor.sees('.disassembly-view .sourcecode', 'point.x += by');
  await editor.screenshot('disassembly');
});

test('the UART is a terminal that can be typed into', async () => {
  const { editor } = await openSource(
    'echo.c',
    `#include <stdio.h>
    int main(void) {
      char name[20];
      printf("Name? ");
      scanf("%19s", name);
      printf("Hello, %s!\\n", name);
    }`,
  );
  await editor.start();
  await (await editor.sees('.xterm-rows', 'Name?')).click({ force: true });
  await editor.page.keyboard.type('Ada\n');
  await editor.sees('.xterm-rows', /Hello,\sAda!.*exited\swith\sstatus\s0/);
  await editor.screenshot('uart');
});

test.each([
  ['C', 'main.c'],
  ['Assembly', 'main.s'],
])('a new %s project runs at once', async (kind, main) => {
  mkdirSync(scratch(`new-${kind}`));
  scratch(`new-${kind}/notes.txt`, '');
  const editor = await openFolder(scratch(`new-${kind}`));
  await editor.press('F1');
  for (const [text, shown] of [
    ['>Hartbeat: New Project', 'New Project'],
    [kind, kind],
  ])
    await editor.pick(text, shown);
  await editor.sees('.quick-input-message', 'The name of a new folder');
  await editor.press('Enter');
  await editor.sees('.tab.active', main);
  await editor.page.locator('.editor-instance .view-line').first().click();
  await editor.start();
  await editor.sees('.xterm-rows', /Hello\sfrom\sRISC-V.*exited\swith\sstatus\s0.*picorv32/);
  // With no `program`, F5 starts the open file, also in a second project.
  const { configurations } = parse(readFileSync(scratch(`new-${kind}/firmware/.vscode/launch.json`), 'utf8'));
  expect(configurations.map(({ type, program }) => [type, program])).toEqual([['hartbeat', undefined]]);
  await editor.screenshot(`new ${kind}`);
});
