import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { useEditor } from '../support/editor';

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

  await editor.press('F1');
  await editor.pick('>Welcome: Open Walkthrough', 'Open Walkthrough');
  await editor.pick('Get Started with Hartbeat', 'Get Started with Hartbeat');
  const take = async (step, button) => {
    await (await editor.sees('.getting-started-step', step)).locator('.step-title').click();
    await page.locator('.getting-started-step.expanded').getByText(button).click();
  };
  await take('Make a project', 'Open the Starter Project');
  await editor.sees('.quick-input-message', 'The name of a new folder');
  await editor.press('Enter');
  await editor.sees('.tab.active', 'main.s');

  await take('Step through it', 'Debug It');
  await editor.stoppedAt('main.s', 7);
  await editor.screenshot('getting started');
  await editor.command('Debug: Continue');
  await editor.sees('.xterm-rows', /Hello\sfrom\sRISC-V/);

  await take('See what it costs', 'Profile It');
  expect(await (await editor.view('Profile')).locator('main').textContent()).toContain('picorv32');
});
