/** CMake Tools is not in any registry here, so a stand-in answers through the same API and command. */

import { appendFileSync, mkdirSync } from 'node:fs';
import { test } from 'vitest';
import { scratchFolder } from '../support/command';
import { useEditor } from '../support/editor';
import { copyProject } from '../support/projects';
import { ROOT } from '../support/run';
import { tool } from '../support/tools';

const scratch = scratchFolder();
const folder = copyProject(scratch('project'), 'CMake');
const STAND_IN = `
const { commands } = require('vscode');
const { readFileSync } = require('node:fs');
const built = ${JSON.stringify(scratch('elsewhere'))};
exports.activate = () => {
  commands.registerCommand('cmake.getLaunchTargetPath', () => built + '/' + readFileSync(built + '/active', 'utf8'));
  return { getApi: () => ({ getProject: async () => ({ getBuildDirectory: async () => built }) }) };
};`;

mkdirSync(scratch('tools'));
const manifest = {
  publisher: 'ms-vscode',
  name: 'cmake-tools',
  version: '0.0.1',
  main: 'main.js',
  engines: { vscode: '^1.90.0' },
};
scratch(
  'tools/package.json',
  JSON.stringify({ ...manifest, activationEvents: ['onLanguage:cmake'], extensionKind: ['workspace'] }),
);
scratch('tools/main.js', STAND_IN);
const PACK = [
  'package',
  '--no-dependencies',
  '--allow-missing-repository',
  '--skip-license',
  '--out',
  scratch('tools.vsix'),
];
tool(`${ROOT}node_modules/.bin/vsce`, PACK, { cwd: scratch('tools') });
const openFolder = useEditor({ others: [scratch('tools.vsix')] });

test("F5 takes CMake Tools' build folder and its active target, each time", async () => {
  scratch('project/src/second.c', '#include "uart.h"\nint main(void) { print_number(777); }\n');
  const second = `add_executable(second src/second.c src/uart.c src/start.S)
target_include_directories(second PRIVATE include)
target_link_options(second PRIVATE -nostdlib -T ../project/link.ld)\n`;
  appendFileSync(`${folder}/CMakeLists.txt`, second);
  tool('cmake', ['-S', '.', '-B', '../elsewhere', '-DCMAKE_TOOLCHAIN_FILE=cmake/riscv.cmake'], { cwd: folder });
  scratch('elsewhere/active', 'second');
  const editor = await openFolder(folder);
  await editor.find('uart.c');
  await editor.press('F5');
  await editor.clickButton('Build');
  await editor.sees('.xterm-rows', /777\s*Hartbeat:\sexited/);
  await editor.waitForSessionEnd();
  scratch('elsewhere/active', 'app');
  await editor.find('main.c');
  await editor.press('F5');
  await editor.sees('.xterm-rows', /20\s*Hartbeat:\sexited/);
});
