import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../scripts/editor-driver.mjs';
import { hartbeat, scratchFolder } from '../support/command';
import { useEditor } from '../support/editor';
import { ROOT } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor();

test('Show Sweep plots a saved sweep, and Debug runs a point to the same cycle count', async () => {
  for (const path of ['sort/sort.c', 'sort/sort.elf', 'common/start.S'])
    cpSync(`${ROOT}examples/${path}`, scratch(`project/${path.split('/')[1]}`));
  const axes = ['--core=picorv32,hazard3,fe310', '--set=count=8..256:x2,-1', '--region=sort'];
  hartbeat(['sweep', 'sort.elf', ...axes, '-o', 'results.json'], { cwd: scratch('project') });
  const { points } = JSON.parse(readFileSync(scratch('project/results.json'), 'utf8'));
  const editor = await openFolder(scratch('project'));
  await editor.open('sort.c');
  await editor.toggleBreakpoint(32);
  await editor.command('Hartbeat: Show Sweep');
  const view = await editor.view('Sweep');
  await view.getByRole('img', { name: 'cycles against count' }).waitFor();
  expect(await view.getByRole('article').textContent()).toContain('Point 6 (core=picorv32, count=256)the slowest');
  expect(
    await view
      .getByRole('table')
      .getByRole('button', { name: /^Debug/ })
      .count(),
  ).toBe(18);
  await editor.screenshot('sweep');

  await view.getByLabel('Show', { exact: true }).selectOption('sort.max');
  await view.getByRole('img', { name: 'sort.max against count' }).locator('[data-point="5"]').click();
  await view.getByRole('article', { name: 'Point 5' }).getByRole('button', { name: 'Debug' }).click();
  await editor.stoppedAt('start.S', 8);
  await editor.press('F5');
  await editor.stoppedAt('sort.c', 32);
  await editor.screenshot('sweep point');
  await editor.press('F5');
  await editor.sees('.statusbar-item', `${points[4].cycles.toLocaleString('en')} cycles on picorv32`);
});

test('the page and the picture stand alone in either theme, and markup in them stays text', async () => {
  const markup = '</script><img/src=x>';
  const axes = ['--set=ending=ECHO,TRAP', `--text=${markup}`, '--text=<b>longer text</b>', '--core=fe310,hazard3'];
  hartbeat([
    'sweep',
    `${ROOT}test/fixtures/sweep/knobs.elf`,
    ...axes,
    '-o',
    scratch('page.html'),
    '-o',
    scratch('plot.svg'),
  ]);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1200, height: 1000 } });
  const problems = [];
  page.on('request', (request) => /(page\.html|plot\.svg)$/.test(request.url()) || problems.push(request.url()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => problems.push(message.text()));
  for (const [name, root] of [
    ['plot.svg', 'svg'],
    ['page.html', 'body'],
  ]) {
    await page.goto(pathToFileURL(scratch(name)).href);
    const colours = [];
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      colours.push(await page.locator(root).evaluate((element) => getComputedStyle(element).backgroundColor));
      await page.screenshot({ path: `${ROOT}test/editor/screenshots/sweep ${name} ${colorScheme}.png` });
    }
    expect(colours).toEqual(['rgb(255, 255, 255)', 'rgb(31, 31, 31)']);
  }
  await page.getByRole('button', { name: 'Show point 1' }).click();
  expect(await page.getByLabel('Output').textContent()).toBe(markup);
  expect([await page.locator('img, b').count(), problems]).toEqual([0, []]);
});

/** Chooses a row of the list of Sweep…, and types the answer that it asks for. */
async function answer(editor, row, text) {
  await editor.pick(row, row);
  await editor.sees('.quick-input-message', 'Enter');
  await editor.page.locator('.quick-input-box input').fill(text);
  await editor.press('Enter');
  await editor.sees('.quick-input-list .monaco-list-row', text);
}

test('Sweep… builds a project with leave, gives the figures of the command, remembers its answers and can be cancelled', async () => {
  mkdirSync(scratch('own'));
  const source = ['.globl _start', '_start: lw t0, count', '1: addi t0, t0, -1', 'bnez t0, 1b', 'ebreak'];
  writeFileSync(scratch('own/spin.s'), `${source.join('\n')}\n.data\n.globl count\ncount: .word 1\n`);
  const build = `"${process.execPath}" "${ROOT}dist/hartbeat.js" asm spin.s -o spin.elf`;
  writeFileSync(scratch('own/hartbeat.json'), JSON.stringify({ build }));
  const saved = () => JSON.parse(readFileSync(scratch('own/spin.sweep.json'), 'utf8'));
  const editor = await openFolder(scratch('own'));
  await editor.open('spin.s');
  await editor.startCommand('Hartbeat: Sweep…');
  await editor.pick('Cores', 'Cores');
  for (const core of ['hazard3', 'fe310']) {
    await editor.page.locator('.quick-input-box input').fill(core);
    await (await editor.sees('.quick-input-list .monaco-list-row', core)).click();
  }
  await editor.clickButton('OK');
  await editor.sees('.quick-input-list .monaco-list-row', 'Run 2 points');
  await editor.pick('Variable', 'Variable');
  await editor.page.locator('.quick-input-box input').fill('count=1..x');
  await editor.sees('.quick-input-message', 'is not a range');
  await editor.press('Escape');
  await editor.sees('.quick-input-list .monaco-list-row', 'Run 2 points');
  await answer(editor, 'Variable', 'count=10..40:10');
  await editor.screenshot('sweep questions');
  await editor.pick('Run', 'Run 8 points');
  await editor.sees('.monaco-dialog-box', 'Build the firmware with this command?');
  expect(existsSync(scratch('own/spin.elf'))).toBe(false);
  await editor.clickButton('Build');
  const view = await editor.view('Sweep');
  await view.getByRole('img', { name: 'cycles against count' }).waitFor();
  await editor.screenshot('sweep from the editor');
  const axes = ['--core=hazard3,fe310', '--set=count=10..40:10'];
  const { stdout } = hartbeat(['sweep', 'spin.elf', ...axes, '--format=json'], { cwd: scratch('own') });
  expect(saved()).toEqual(JSON.parse(stdout));

  // The view has the focus. A count of 0 goes round 2^32 times, which no test waits for.
  await editor.startCommand('Hartbeat: Sweep…');
  await editor.sees('.quick-input-list .monaco-list-row.focused', 'Run 8 points');
  await answer(editor, 'Cycle limit', '1e15');
  await (await editor.sees('.quick-input-list .monaco-list-row', 'count=10..40:10')).click();
  await editor.sees('.quick-input-message', 'An empty text removes it');
  await editor.page.locator('.quick-input-box input').fill(`count=5${',0'.repeat(99)}`);
  await editor.press('Enter');
  await editor.sees('.quick-input-list .monaco-list-row.focused', 'Run 200 points');
  await editor.press('Enter');
  await editor.sees('.notification-toast', /[1-9]\d* of 200 points/);
  await editor.screenshot('sweep progress');
  await editor.clickButton('Cancel');
  await view
    .getByText(/\d+ of 200 points/)
    .first()
    .waitFor();
  expect(saved().points[0]).toMatchObject({ end: 'ebreak', values: { count: 5 } });
  await expect.poll(() => editor.processesOf('--sweep-for-extension')).toEqual([]);
});
