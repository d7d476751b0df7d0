/** What a new user meets: new projects, launch.json, crashes, the terminal, and the choice of a core. */

import { cpSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { useEditor } from '../support/editor';
import { edit } from '../support/projects';
import { ROOT } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor();

function folderWith(name, files) {
  mkdirSync(scratch(name), { recursive: true });
  for (const [file, text] of Object.entries(files)) scratch(`${name}/${file}`, text);
  return scratch(name);
}

test('the walkthrough opens its project with the source showing, makes no second one, and F5 runs a later project', async () => {
  mkdirSync(scratch('home/notes'), { recursive: true });
  const editor = await openFolder(undefined);
  const input = editor.page.locator('.quick-input-box input');
  await editor.openWalkthrough('Get Started with Hartbeat');
  await editor.takeStep('Make a project', 'Open the Starter Project');
  // The dialog writes a folder's path into its input when it has listed that folder, over whatever was typed.
  await editor.sees('.quick-input-list .label-name', /^\.\.$/);
  await input.fill(`${scratch('home')}/`);
  await editor.sees('.quick-input-list .label-name', /^notes$/);
  await editor.clickButton('Make the Project Here');
  await editor.sees('.quick-input-message', 'The name of a new folder');
  await input.press('Enter');
  await editor.page.waitForURL(/firmware/);
  await editor.sees('.tab.active', 'main.s');
  await editor.waitForExtension();
  await editor.takeStep('Step through it', 'Debug It');
  await editor.stoppedAt('main.s', 7);
  expect(readdirSync(scratch('home/firmware'))).toEqual(['.vscode', 'hartbeat.json', 'main.s']);
  await editor.stop();

  await editor.startCommand('Hartbeat: New Project');
  await editor.pick('C', 'times itself');
  await editor.sees('.quick-input-message', 'The name of a new folder');
  await input.press('Enter');
  await editor.sees('.tab.active', 'main.c');
  await editor.page.locator('.editor-group-container.active .view-line').first().click();
  await editor.press('F5');
  await editor.sees('.xterm-rows', /That\stook/);
});

test('"create a launch.json file" writes a configuration that runs, though the extension was asleep', async () => {
  const folder = folderWith('launch', { 'main.c': 'int main(void) { return 3; }\n' });
  const editor = await openFolder(folder);
  await editor.open('main.c');
  await editor.command('View: Show Run and Debug');
  await editor.page.getByText('create a launch.json file').click();
  await editor.sees('.tab.active', 'launch.json');
  const text = readFileSync(`${folder}/.vscode/launch.json`, 'utf8');
  expect([text.match(/"type": "hartbeat"/g)?.length, text.includes('"program"')]).toEqual([1, false]);
  await editor.press('Escape');
  await editor.press('F5');
  // The program is silent, and its status is all that there is to see.
  await editor.sees('.xterm-rows', /exited\swith\sstatus\s3/);
});

test('under Run Without Debugging a crash is a notification and red text, and a warning is a squiggle', async () => {
  const text = 'int main(void) {\n  int unused, *none = 0;\n  return *none;\n}\n';
  const editor = await openFolder(folderWith('crash', { 'main.c': text }));
  await editor.open('main.c');
  await editor.press('Control+F5');
  await editor.sees('.notification-list-item', /Hartbeat: probably a null pointer.*main\.c:3/);
  await editor.sees('.xterm-rows .xterm-bold:is(.xterm-fg-1, .xterm-fg-9)', /probably/);
  await editor.page.locator('.squiggly-warning').waitFor();
  await editor.screenshot('crash');
});

test('a failed assertion stops on its line, with the Peripherals view open, and a board that does not fit freezes nothing', async () => {
  const text = '#include <assert.h>\nint main(void) {\n  int x = 3;\n  assert(x == 4);\n}\n';
  const folder = folderWith('assert', { 'main.c': text, 'hartbeat.json': '{ "harts": 1, "board": "hifive1" }' });
  const editor = await openFolder(folder);
  await editor.open('main.c');
  await editor.start();
  await editor.stoppedAt('main.c', 4);
  await editor.sees('.exception-widget', 'x == 4');
  await editor.sees('.pane-body .monaco-list-row', 'CLINT');
  await editor.screenshot('assertion');

  edit(`${folder}/hartbeat.json`, '1,', '2,');
  await editor.command('Debug: Restart');
  await editor.sees('.notification-list-item', /not restarted.*at most 1 hart/);
  await editor.clickButton('Step Back');
  await editor.page.locator('.exception-widget').waitFor({ state: 'detached' });
  await editor.stop();
});

test('the echo example opens its terminal, Enter starts a line, and a core is chosen for it from any tab', async () => {
  cpSync(`${ROOT}examples`, scratch('examples'), { recursive: true });
  const editor = await openFolder(scratch('examples'));
  await editor.find('echo.s');
  await editor.start();
  await editor.page.locator('.terminal-wrapper.active .xterm-screen').click();
  await editor.page.keyboard.type('ab\ncd', { delay: 50 });
  const rows = async () => (await editor.page.locator('.xterm-rows > div').allTextContents()).map((row) => row.trim());
  await expect.poll(async () => (await rows()).slice(0, 2)).toEqual(['AB', 'CD']);

  await editor.find('fft.c');
  const before = readFileSync(scratch('examples/fft/hartbeat.json'), 'utf8');
  await (await editor.sees('.statusbar-item[id$="hartbeat.core"]', 'fe310')).click();
  await editor.pick('hazard3', 'hazard3');
  await expect.poll(() => readFileSync(scratch('examples/echo/hartbeat.json'), 'utf8')).toContain('hazard3');
  expect(readFileSync(scratch('examples/fft/hartbeat.json'), 'utf8')).toBe(before);
  await editor.stop();
});

test('the manual opens from the extension', async () => {
  const editor = await openFolder(folderWith('manual', { 'notes.txt': '' }));
  await editor.startCommand('Hartbeat: Open Manual');
  await editor.pick('Projects', 'Projects');
  await editor.sees('.tab.active', 'projects.md');
});
