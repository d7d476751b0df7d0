import { cpSync, readFileSync } from 'node:fs';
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
