import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { useEditor } from '../support/editor';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor();

async function openFixture(folder, name) {
  mkdirSync(scratch(folder));
  copyFileSync(fixture(`assembly/${name}`), scratch(`${folder}/${name}`));
  const editor = await openFolder(scratch(folder));
  await editor.open(name);
  return editor;
}

/** Kills the one process of a command that has come since `earlier`, and returns its id. */
async function crash(editor, command, earlier) {
  const fresh = () => editor.processesOf(command).filter((id) => !earlier.includes(id));
  await expect.poll(fresh).toHaveLength(1);
  const [id] = fresh();
  process.kill(id, 'SIGKILL');
  return id;
}

test('a language server that crashes is reported and started again, but not for ever', async () => {
  mkdirSync(scratch('server'));
  scratch('server/main.s', 'main: addi a0, a0, 5000\n');
  const editor = await openFolder(scratch('server'));
  await editor.open('main.s');
  const gone = [];
  const errors = () => editor.page.locator('.squiggly-error').count();
  await expect.poll(errors).toBe(1);
  gone.push(await crash(editor, 'lsp', gone));
  await editor.sees('.notification-list-item', 'language server crashed, and has been started again');
  await editor.quickInput(':2', 'line 2');
  await editor.page.keyboard.insertText('slli a0, a0, 99\n');
  await expect.poll(errors).toBe(2);

  gone.push(await crash(editor, 'lsp', gone));
  await editor.page.waitForTimeout(4000);
  gone.push(await crash(editor, 'lsp', gone));
  await editor.sees('.notification-list-item', 'has crashed 3 times');
  await editor.screenshot('crashed');
  await editor.page.getByRole('button', { name: 'Restart', exact: true }).click();
  await editor.quickInput(':3', 'line 3');
  await editor.page.keyboard.insertText('lui a0, -1\n');
  await expect.poll(errors).toBe(3);
});

test('a flood on the UART leaves the editor usable, a crashed adapter comes back, and Stop ends it', async () => {
  const editor = await openFixture('flood', 'flood.s');
  await editor.start();
  await editor.sees('.xterm-rows', /ABCDEFGH/);
  await editor.page.waitForTimeout(10_000);
  await editor.command('Debug: Pause');
  await editor.sees('.debug-call-stack .stack-frame', 'flood.s');
  await editor.screenshot('flood');

  const first = await crash(editor, 'dap', []);
  await editor.sees('.notification-list-item', 'simulator crashed, and has been started again');
  await expect.poll(() => editor.processesOf('dap').filter((id) => id !== first)).toHaveLength(1);
  await editor.sees('.call-stack-state-message', 'Running');
  await editor.page.waitForTimeout(2000);
  await editor.stop();
  await expect.poll(() => editor.processesOf('dap')).toEqual([]);
  await editor.page.waitForTimeout(2000);
  expect(editor.processesOf('dap')).toEqual([]);
});

test('endless recursion stops at a trap, and can be stepped back from', async () => {
  const editor = await openFixture('recursion', 'recursion.s');
  await editor.start();
  await editor.page.locator('.exception-widget').waitFor();
  await editor.screenshot('recursion');
  await editor.page.getByRole('button', { name: 'Step Back' }).first().click();
  await editor.page.locator('.exception-widget').waitFor({ state: 'detached' });
  await expect
    .poll(() => editor.page.locator('.debug-call-stack .stack-frame:visible').allInnerTexts())
    .toContainEqual(expect.stringContaining('main'));
});

test('a simulator and a language server that do not start show their errors', async () => {
  mkdirSync(scratch('broken'));
  scratch('broken/main.s', 'main: ret\n');
  const editor = await openFolder(scratch('broken'));
  const { launcher } = editor.server;
  const whole = readFileSync(launcher);
  onTestFinished(() => writeFileSync(launcher, whole));
  writeFileSync(launcher, "require('./lost-in-transit');");
  await editor.open('main.s');
  await editor.sees('.notification-list-item', /language server did not start: Error: Cannot find module/);
  await editor.press('F5');
  await editor.sees('.notification-list-item', /simulator did not start: Error: Cannot find module/);
  await editor.screenshot('did not start');

  writeFileSync(launcher, whole);
  await editor.start();
});
