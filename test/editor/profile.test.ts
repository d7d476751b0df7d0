import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hartbeat, lineOf, scratchFolder } from '../support/command';
import { useEditor, waitForOfferedPath } from '../support/editor';
import { fixture, ROOT } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor();

async function openCopies(name, files, core) {
  mkdirSync(scratch(name));
  for (const file of files) copyFileSync(file, scratch(`${name}/${file.split('/').at(-1)}`));
  scratch(`${name}/hartbeat.json`, JSON.stringify({ core, board: 'virt' }));
  const editor = await openFolder(scratch(name));
  await editor.open(files[0].split('/').at(-1));
  // Its lenses show that the extension is running.
  await editor.sees('.codelens-decoration', 'Profile');
  return editor;
}

const openPrimes = (name) =>
  openCopies(name, [`${ROOT}examples/primes/primes.c`, `${ROOT}examples/primes/primes.elf`], 'picorv32');
const selectedLine = (editor) => editor.page.locator('.editor-instance .active-line-number').first().textContent();

test('Profile Selection times the lines, the flame graph leads to the source, and an edit makes it stale', async () => {
  const editor = await openPrimes('selection');
  await editor.select(9, 11);
  await editor.command('Hartbeat: Profile Selection');
  const view = await editor.view('Profile');
  const card = view.getByRole('article', { name: 'primes.c:9-11' });
  const words = ['profile', scratch('selection/primes.elf'), '--region', 'primes.c:9-11', '--format', 'json'];
  const [{ count, max, slowestAt }] = JSON.parse(hartbeat(words).stdout).regions;
  expect(await card.textContent()).toMatch(
    new RegExp(`${count.toLocaleString('en')} passes.*Max${max.toLocaleString('en')}`),
  );
  await editor.sees('.codelens-decoration', /788,457\scycles\s\(79.6%\)\sin\s1,998\scalls/);
  await editor.screenshot('profile');

  await view.getByRole('treeitem', { name: /^count_by_sieve/ }).click();
  await expect.poll(() => selectedLine(editor)).toBe('23');
  for (const key of ['ArrowLeft', 'ArrowDown', 'Enter']) await editor.press(key);
  await expect.poll(() => selectedLine(editor)).toBe('8');
  await editor.press('Space');
  await view.getByRole('treeitem', { name: /^count_by_sieve/ }).waitFor({ state: 'detached' });
  await editor.press('Escape');

  const functions = view.getByRole('table', { name: 'Functions' });
  await functions.getByRole('button', { name: 'Total' }).press('Enter');
  expect((await functions.getByRole('link').allTextContents()).slice(0, 3)).toEqual([
    '_start',
    'main',
    'count_by_division',
  ]);
  const background = () => view.locator('body').evaluate((body) => getComputedStyle(body).backgroundColor);
  await editor.useTheme('light');
  await expect.poll(background).toBe('rgb(255, 255, 255)');
  await editor.useTheme('dark');
  await expect.poll(background).toBe('rgb(31, 31, 31)');

  await card.getByRole('button', { name: 'Debug the slowest pass' }).click();
  await editor.stoppedAt('primes.c', 9);
  await editor.sees('.statusbar-item', `${slowestAt.toLocaleString('en')} cycles on picorv32`);
  await editor.sees('.debug-variables .monaco-list-row', /number\s*=\s*1949/);
  await editor.press('Shift+F5');
  await editor.waitForSessionEnd();

  await editor.page.locator('.editor-instance .view-line').first().click();
  await editor.press('Control+Home');
  await editor.press('Enter');
  await view.getByText('Stale: primes.c').waitFor();
  const hottest = async () => (await editor.visibleLines()).find((line) => line.includes('number % divisor'));
  await expect.poll(hottest).toMatch(/^" *\d[\d.]*k +\d+% "/);
  await editor.sees('.statusbar-item', /cycles on picorv32.*, stale/);
  await editor.screenshot('profile stale');
});

test('a lens profiles a function, which is then compared with another core and exported', async () => {
  const editor = await openPrimes('lens');
  await editor.page.locator('.codelens-decoration a').first().click();
  const view = await editor.view('Profile');
  expect(await view.getByRole('article', { name: 'is_prime' }).textContent()).toContain('1,998 passes');

  await view.getByRole('button', { name: 'Compare…' }).click();
  await editor.pick('Other cores', 'Other cores');
  await (await editor.sees('.quick-input-list .monaco-list-row', 'hazard3')).click();
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  const rows = (name) => view.getByRole('table', { name }).getByRole('row').allInnerTexts();
  await expect
    .poll(() => rows('Self cycles of function'))
    .toContainEqual(expect.stringMatching(/is_prime\s+788,457\s+321,028\s*−59.3%/));
  expect(await rows('Region is_prime')).toContainEqual(expect.stringMatching(/max cycles\s+2,477\s+999/));
  await editor.screenshot('comparison');

  await view.getByRole('button', { name: 'Export…' }).click();
  await editor.pick('HTML', 'HTML page');
  await waitForOfferedPath(editor.page, /\.html$/);
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  const file = scratch('lens/primes.profile.html');
  await expect.poll(() => existsSync(file) && readFileSync(file, 'utf8')).toContain('number % divisor');
});

test('an endless program is profiled up to Cancel, and tasks show their memory', async () => {
  const editor = await openCopies(
    'endless',
    [fixture('programs/tasks.c'), fixture('programs/tasks.elf')],
    'five-stage',
  );
  await editor.command('Hartbeat: Profile Memory');
  const toast = await editor.sees('.notification-toast', /[\d,]{9} cycles on five-stage/);
  await toast.getByRole('button', { name: 'Cancel' }).click();
  const view = await editor.view('Profile');
  await view.getByText('This is the profile so far.').waitFor();
  const stacks = await view.getByRole('table', { name: 'Stacks' }).innerText();
  expect(stacks).toMatch(/ping\s+80\s[\s\S]*pong\s+80\s/);
  await view.getByRole('img', { name: /^Accesses to .*pxCurrentTCB/ }).waitFor();
  await editor.screenshot('memory');
});

test('the Pipeline view names a stall and its cause, and follows a step', async () => {
  const source = fixture('profile/stalls.s');
  const editor = await openCopies('pipeline', [source], 'five-stage');
  await editor.toggleBreakpoint(lineOf(source, 'stop'));
  await editor.start();
  await editor.stoppedAt('stalls.s', lineOf(source, 'stop'));
  await editor.command('Hartbeat: Show Pipeline');
  const view = await editor.view('Pipeline');
  const waiting = view.getByRole('option', { name: /^add a0, a0, t1.*1 load use for t1 from lw t1/ }).last();
  await waiting.hover();
  expect(await view.locator('.cause .text').textContent()).toBe('lw t1, 0(t0)');
  await editor.screenshot('pipeline');

  const current = () => view.locator('[aria-current="true"] .text').textContent();
  await expect.poll(current).toMatch(/^div/);
  await editor.press('F10');
  await expect.poll(current).toMatch(/^sw/);
  await view.locator('[aria-current="true"]').focus();
  for (const key of ['ArrowUp', 'ArrowUp', 'Enter']) await editor.press(key);
  await expect.poll(() => selectedLine(editor)).toBe(String(lineOf(source, 'stop') - 1));
});
