import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { losePromptFocus, useEditor } from '../support/editor';

const scratch = scratchFolder();
const openFolder = useEditor();

test('the extension stays asleep in a C project, and its walkthrough leads to a profile', async () => {
  mkdirSync(scratch('host'));
  scratch('host/tool.c', 'int main(void) { return 0; }\n');
  const editor = await openFolder(scratch('host'));
  const { page } = editor;
  await editor.open('tool.c');
  await editor.command('Developer: Show Running Extensions');
  await editor.sees('.runtime-extensions-editor .monaco-list-row', /Activation/);
  expect(await page.locator('.runtime-extensions-editor').textContent()).not.toContain('Hartbeat');

  await editor.openWalkthrough('Get Started with Hartbeat');
  await editor.takeStep('Make a project', 'Open the Starter Project');
  await editor.sees('.quick-input-message', 'The name of a new folder');
  await losePromptFocus(page);
  await page.locator('.quick-input-box input').press('Enter');
  await editor.sees('.tab.active', 'main.s');

  await editor.takeStep('Step through it', 'Debug It');
  await editor.stoppedAt('main.s', 7);
  await editor.screenshot('getting started');
  await editor.command('Debug: Continue');
  await editor.sees('.xterm-rows', /Hello\sfrom\sRISC-V/);

  await editor.takeStep('See what it costs', 'Profile It');
  const view = await editor.view('Profile');
  await expect.poll(() => view.locator('main').textContent()).toContain('picorv32');

  await editor.takeStep('Bring your own firmware', 'New Project');
  await editor.sees('.quick-input-list', 'Prints on the UART, and times itself');
  await losePromptFocus(page);
  await editor.pick('FFT', 'FFT');
  await editor.sees('.quick-input-message', 'The name of a new folder');
});
