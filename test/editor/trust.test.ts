import { cpSync, existsSync, mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { useEditor, writeLaunch } from '../support/editor';
import { ROOT } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor({ asksForTrust: true });

const MAKES_A_FILE = `.option norvc
main: li a0, 1; la a1, block
  slli zero, zero, 31; ebreak; srai zero, zero, 7
  li a0, 0; ret
.data
block: .word name, 4, 4
name: .asciz "made"
`;

test('nothing starts in a folder that is not trusted, and firmware gets files only with consent', async () => {
  cpSync(`${ROOT}templates/assembly`, scratch('project'), { recursive: true });
  mkdirSync(scratch('project/data'));
  scratch('project/main.s', MAKES_A_FILE);
  writeLaunch(scratch('project'), { name: 'Main', program: 'main.s', semihostingFolder: 'data' });
  const editor = await openFolder(scratch('project'));
  const click = (name) => editor.page.getByRole('button', { name }).first().click();
  const hasFile = () => existsSync(scratch('project/data/made'));

  await click(/^No, I don't trust/);
  await editor.open('main.s');
  await editor.sees('.statusbar-item', 'Restricted Mode');
  await editor.press('F5');
  await editor.sees('.monaco-dialog-box', /trust/i);
  await editor.screenshot('untrusted');
  expect(['lsp', 'dap'].flatMap((command) => editor.processesOf(command))).toEqual([]);
  await click('Cancel');

  await editor.command('Workspaces: Manage Workspace Trust');
  await editor.page
    .locator('.workspace-trust-editor')
    .getByRole('button', { name: /^Trust/ })
    .first()
    .click();
  await editor.page.locator('.workspace-trust-trusted').waitFor();
  await editor.page
    .locator('.monaco-modal-editor-block')
    .getByRole('button', { name: /^Close/ })
    .first()
    .click();
  await editor.waitForExtension();
  await editor.open('main.s');
  await editor.sees('.statusbar-item', 'picorv32');
  await editor.press('F5');
  await editor.sees('.monaco-dialog-box', /read, change and delete the files.*project.data/);
  await editor.screenshot('consent');
  await click('Run Without Files');
  await editor.sees('.statusbar-item', 'cycles on');
  await editor.command('Hartbeat: Show UART');
  await editor.sees('.xterm-rows', /asked\sfor\sthe\sfile.*exited\swith\sstatus\s0/);
  expect(hasFile()).toBe(false);

  await editor.waitForSessionEnd();
  await expect.poll(() => editor.processesOf('dap')).toEqual([]);
  await editor.page.locator('.editor-instance .view-line').first().click();
  await editor.press('F5');
  await click('Allow');
  await expect.poll(hasFile).toBe(true);
});
