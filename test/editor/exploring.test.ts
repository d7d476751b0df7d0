import { copyFileSync, cpSync, mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { useEditor, waitForOfferedPath } from '../support/editor';
import { ROOT } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor();

test('a lens on a hot line prices its group, and writes the instruction for it', async () => {
  mkdirSync(scratch('fft'));
  copyFileSync(`${ROOT}examples/fft/fft.c`, scratch('fft/fft.c'));
  scratch('fft/hartbeat.json', JSON.stringify({ core: 'picorv32', board: 'virt', optimize: '2' }));
  const editor = await openFolder(scratch('fft'));
  await editor.open('fft.c');
  await editor.sees('.codelens-decoration', 'Profile');
  await editor.command('Hartbeat: Profile Firmware');
  const lens = (text) => editor.page.locator('.codelens-decoration a', { hasText: text }).first();
  await editor.sees('.codelens-decoration a', /^Fuse\smul\s\+\ssrai:\s−1\d\.\d%$/);
  await editor.sees('.statusbar-item', 'picorv32');

  await lens(/What\sif/).click();
  await editor.sees('.quick-input-title', 'What If');
  await editor.press('Enter');
  const view = await editor.view('Profile');
  await view.getByText('The group mul_srai: 24,572 times at 4 cycles.').waitFor();
  expect(await view.getByRole('table', { name: 'Runs' }).textContent()).toMatch(
    /as built.*baseline.*mul_srai=4.*−1\d\.\d%/,
  );
  await editor.screenshot('what if');

  await lens(/Fuse\smul/).click();
  await waitForOfferedPath(editor.page, /mul_srai\.core_desc$/);
  await editor.press('Enter');
  await editor.page.getByRole('button', { name: 'Use It in the Project' }).click();
  await expect.poll(() => readFileSync(scratch('fft/hartbeat.json'), 'utf8')).toContain('mul_srai.core_desc');
  expect(readFileSync(scratch('fft/mul_srai.core_desc'), 'utf8')).toContain('MUL_SRAI [[cycles=1]]');

  await editor.startCommand('Hartbeat: Suggest Instructions');
  await editor.sees('.quick-input-list .monaco-list-row', /add_srai.*would save/);
  await editor.press('Escape');
  await editor.open('fft.c');
  await editor.screenshot('suggestion lens');
});

test('F5 on an example of the in-memory device shows its rows, and its profile has energy and the split of its time', async () => {
  cpSync(`${ROOT}examples/in-memory`, scratch('in-memory'), { recursive: true });
  const line =
    readFileSync(scratch('in-memory/difference.c'), 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('dmu_write(')) + 1;
  const editor = await openFolder(scratch('in-memory'));
  await editor.open('difference.c');
  await editor.toggleBreakpoint(line);
  await editor.start();
  await editor.stoppedAt('difference.c', line);
  await (await editor.sees('.debug-variables .monaco-list-row', 'Locals')).locator('.monaco-tl-twistie').click();
  await editor.expand('Rows of IMC');
  await editor.screenshot('in-memory rows');
  await editor.press('Shift+F5');
  await editor.waitForSessionEnd();

  await editor.command('Hartbeat: Profile Firmware');
  const view = await editor.view('Profile');
  await view
    .getByText(/Prices of board.*illustrative/)
    .first()
    .scrollIntoViewIfNeeded();
  expect(await view.locator('body').textContent()).toMatch(
    /estimate.*Set-up.*Waiting.*Computing|Set-up.*Waiting.*Computing.*estimate/s,
  );
  await editor.screenshot('in-memory profile');
});
