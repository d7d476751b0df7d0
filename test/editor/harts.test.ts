import { copyFileSync, mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lineOf, scratchFolder } from '../support/command';
import { useEditor, writeLaunch } from '../support/editor';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor();
const THREAD = '.debug-call-stack .thread';

test('an RV64 program on four harts shows its threads, a float register and the walk of a page fault', async () => {
  const folder = scratch('harts');
  mkdirSync(folder);
  for (const name of ['harts.c', 'harts.elf']) copyFileSync(fixture(`programs/${name}`), `${folder}/${name}`);
  writeLaunch(folder, { name: 'Four harts', program: 'harts.elf', harts: 4 });
  const editor = await openFolder(folder);
  await editor.open('harts.c');
  await editor.start();

  await editor.stoppedAt('harts.c', lineOf(`${folder}/harts.c`, 'fault'));
  await editor.sees(
    '.exception-widget',
    /store page fault.*on hart 2.*satp = .*Sv39.*level 2 at .*level 1 at .*stvec/s,
  );
  await editor.sees(THREAD, /Hart 2.*Unhandled trap/i);
  await expect
    .poll(() => editor.page.locator(`${THREAD} .name`).allTextContents())
    .toEqual(['Hart 0', 'Hart 1', 'Hart 2', 'Hart 3']);
  await editor.screenshot('harts page fault');

  await (await editor.sees('.debug-variables .monaco-list-row', 'Locals')).locator('.monaco-tl-twistie').click();
  await editor.expand('Floating-Point Registers');
  await editor.sees('.debug-variables .monaco-list-row', 'fcsr');
  await editor.page.locator('.debug-variables .monaco-list').focus();
  // Only the rows in sight exist, and fa0 is the twelfth.
  for (let row = 0; row < 17; row++) await editor.press('ArrowDown');
  await editor.sees('.debug-variables .monaco-list-row', /fa0\s*=\s*2\.5 \(single/);
  await editor.screenshot('harts float register');
});
