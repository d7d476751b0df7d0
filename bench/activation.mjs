/** How long the packed extension takes to activate, by the clock of a real VS Code. */

import { cpSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { startEditors } from '../scripts/editor-driver.mjs';
import { medians, timeProcess, verdict } from './measure.mjs';
import { SCRATCH } from './workloads.mjs';

const REPEATS = 5;

export async function benchmarkActivation() {
  timeProcess('npm', ['run', '-s', 'package']);
  const folder = join(SCRATCH, 'project');
  cpSync('templates/assembly', folder, { recursive: true });
  const editors = await startEditors();
  try {
    const [milliseconds] = await medians(REPEATS, async () => {
      const editor = await editors.create();
      await editor.openFolder(folder);
      await editor.sees('.statusbar-item', 'picorv32');
      await editor.command('Developer: Show Running Extensions');
      const row = await editor.sees('.runtime-extensions-editor .monaco-list-row', /Hartbeat.*Activation/);
      const [, time] = /Activation: (\d+)ms/.exec(await row.textContent());
      await editor.page.close();
      return Number(time);
    });
    const megabytes = statSync('hartbeat.vsix').size / 1e6;
    console.log();
    verdict(`activation, with loading the code: ${milliseconds} ms (under 100)`, milliseconds < 100);
    verdict(`the .vsix: ${megabytes.toFixed(2)} MB (under 3)`, megabytes < 3);
  } finally {
    await editors.stop();
  }
}
