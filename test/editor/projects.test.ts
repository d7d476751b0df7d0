/** The loop of edit, F5, edit and Restart, in projects with builds of their own. */

import { existsSync, mkdirSync, readFileSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lineOf, scratchFolder } from '../support/command';
import { useEditor, writeLaunch } from '../support/editor';
import { copyProject, edit } from '../support/projects';
import { tool } from '../support/tools';

const scratch = scratchFolder();
const openFolder = useEditor();

async function stopInMain(folder) {
  const editor = await openFolder(folder);
  const line = lineOf(`${folder}/src/main.c`, 'use');
  await editor.find('main.c');
  await editor.toggleBreakpoint(line);
  await editor.press('F5');
  return { editor, line };
}

const shows = (editor, value) =>
  editor.sees('.debug-variables .monaco-list-row', new RegExp(`^\\s*x\\s*=\\s*${value}$`));

test.each([
  ['Make', /make out out\/app/],
  ['CMake', /cmake -S \. -B build.*cmake --build build/s],
])(
  'in a %s project: F5, an edit and Restart, then an error, its squiggle, the mend and on',
  async (system, command) => {
    const folder = copyProject(scratch(system), system);
    const { editor, line } = await stopInMain(folder);
    await editor.sees('.monaco-dialog-box', command);
    expect(['out', 'build'].filter((name) => existsSync(`${folder}/${name}`))).toEqual([]);
    await editor.screenshot(`${system} consent`);
    await editor.clickButton('Build');
    await editor.stoppedAt('main.c', line);
    await shows(editor, 10);

    await editor.replaceLine(line - 1, '  int x = 1000, unused;');
    await editor.press('Control+Shift+F5');
    await shows(editor, 1000);
    await editor.page.locator('.squiggly-warning').first().waitFor();

    await editor.replaceLine(line - 1, '  int x = oops;');
    await editor.press('Control+Shift+F5');
    await editor.sees('.notification-list-item', /not restarted.*src.main\.c:7:11: error: .oops. undeclared/);
    await editor.page.locator('.squiggly-error').waitFor();
    await editor.sees('.markers-panel .monaco-list-row', 'undeclared');
    await editor.screenshot(`${system} error`);

    await editor.replaceLine(line - 1, '  int x = 21;');
    await editor.press('Control+Shift+F5');
    await shows(editor, 21);
    await expect.poll(() => editor.page.locator('.squiggly-error, .squiggly-warning').count()).toBe(0);
    await editor.press('F10');
    await editor.stoppedAt('main.c', line + 1);
    await editor.press('F5');
    await editor.sees('.xterm-rows', /42\s*Hartbeat:\sexited\swith\sstatus\s0/);
    await editor.waitForSessionEnd();
    expect(existsSync(`${folder}/flashed`)).toBe(false);

    // An error at the start shows the same way, and the command is not asked about again.
    await editor.replaceLine(line - 1, '  int x = again;');
    await editor.press('F5');
    await editor.sees('.markers-panel .monaco-list-row', 'again');
    expect(await editor.page.locator('.monaco-dialog-box').count()).toBe(0);
  },
);

test('a preLaunchTask builds at F5 and at Restart', async () => {
  const folder = copyProject(scratch('task'), 'Make');
  writeLaunch(folder, { name: 'App', program: 'out/app', preLaunchTask: 'build' });
  const tasks = [{ label: 'build', type: 'shell', command: 'make out out/app', problemMatcher: [] }];
  scratch('task/.vscode/tasks.json', JSON.stringify({ version: '2.0.0', tasks }));
  const { editor, line } = await stopInMain(folder);
  await shows(editor, 10);
  await editor.replaceLine(line - 1, '  int x = 1000;');
  await editor.press('Control+Shift+F5');
  await shows(editor, 1000);
});

test('of several targets one is asked for once, also after a reload, until Choose Target', async () => {
  const folder = copyProject(scratch('several'), 'Make');
  const rule = (scale) => `x${scale}.elf: src/main.c src/uart.c src/start.S
\triscv64-unknown-elf-gcc -march=rv32imac -mabi=ilp32 -g -Iinclude -DSCALE=${scale} -nostdlib -T link.ld $^ -o $@\n`;
  scratch('several/Makefile', rule(3) + rule(4));
  scratch('several/include/config.h', '');
  const editor = await openFolder(folder);
  await editor.find('main.c');
  await editor.press('F5');
  await editor.sees('.quick-input-list', 'make x3.elf');
  await editor.screenshot('targets');
  await editor.pick('x4', 'x4.elf');
  await editor.clickButton('Build');
  await editor.sees('.xterm-rows', /40\s*Hartbeat:\sexited/);

  await editor.reload();
  await editor.find('main.c');
  await editor.press('F5');
  await editor.sees('.xterm-rows', /40\s*Hartbeat:\sexited/);
  await editor.waitForSessionEnd();
  await editor.startCommand('Hartbeat: Choose Target');
  await editor.pick('x3', 'x3.elf');
  await editor.find('config.h');
  await editor.command('Hartbeat: Run Firmware');
  await editor.clickButton('Build');
  await editor.sees('.xterm-rows', /30\s*Hartbeat:\sexited/);
});

test('a long build shows its progress, and Cancel ends it and the session', async () => {
  mkdirSync(scratch('long'));
  scratch('long/main.c', 'int main(void) {}\n');
  writeLaunch(scratch('long'), { name: 'Long', build: 'echo $$ > shell; echo "[3/4] Linking"; sleep 600' });
  const editor = await openFolder(scratch('long'));
  await editor.open('main.c');
  await editor.press('F5');
  await editor.clickButton('Build');
  await editor.sees('.notification-list-item', '[3/4] Linking');
  await editor.screenshot('building');
  await editor.clickButton('Cancel');
  await expect.poll(() => editor.processesOf('dap')).toEqual([]);
  expect(existsSync(`/proc/${readFileSync(scratch('long/shell'), 'utf8').trim()}`)).toBe(false);
  expect(await editor.page.locator('.monaco-dialog-box').count()).toBe(0);
});

test('a program that is older than a source says so in a new window, and draws no heat on that source', async () => {
  const folder = copyProject(scratch('old'), 'Make');
  tool('make', ['out', 'out/app'], { cwd: folder });
  writeLaunch(folder, { name: 'App', program: 'out/app' });
  edit(`${folder}/src/main.c`, 'int total;', '/* one */\n/* two */\nint total;');
  const later = Date.now() / 1000 + 5;
  utimesSync(`${folder}/src/main.c`, later, later);
  const editor = await openFolder(folder);
  await editor.find('uart.c');
  await editor.start();
  await editor.sees('.notification-list-item', 'app is older than main.c');
  const hasHeat = async () => (await editor.visibleLines()).some((line) => /^" *\d/.test(line));
  await expect.poll(hasHeat).toBe(true);
  await editor.find('main.c');
  await editor.screenshot('older');
  expect(await hasHeat()).toBe(false);
});
