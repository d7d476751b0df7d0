import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../scripts/editor-driver.mjs';
import { hartbeat, scratchFolder } from '../support/command';
import { ROOT } from '../support/run';
import { compile, gnu } from '../support/tools';

const scratch = scratchFolder();
const MARKUP = '</script><img/src=x>$&<!--';

async function pageOf(words) {
  const file = scratch('page.html');
  expect(hartbeat([...words, '--format', 'html', '-o', file]).status).toBe(0);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1200, height: 1400 } });
  const problems = [];
  page.on('request', (request) => problems.push(request.url()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => problems.push(message.text()));
  await page.goto(pathToFileURL(file).href);
  return { page, problems: () => problems.slice(1) };
}

test('the HTML page stands alone, and markup in names, files and sources stays text', async () => {
  const source = scratch('<b>file.s', `main: mv s0, ra\njal work\nli a0, 0\njr s0\nwork: nop # ${MARKUP}\nret\n`);
  const program = scratch('<i>program.elf');
  hartbeat(['asm', source, '--board', 'virt', '-o', program]);
  gnu('objcopy', ['--redefine-sym', `work=${MARKUP.replace('=', '')}`, program]);
  const name = MARKUP.replace('=', '');
  const { page, problems } = await pageOf(['profile', program, '--memory', '--region', `<u>region=${name}`]);

  expect([await page.title(), await page.getByRole('heading', { level: 1 }).textContent()]).toEqual([
    'Profile of <i>program.elf',
    '<i>program.elf',
  ]);
  expect(await page.getByRole('article').getAttribute('aria-label')).toBe('<u>region');
  await page.getByRole('treeitem', { name }).click();
  expect(await page.getByRole('dialog').getByRole('heading').textContent()).toBe('<b>file.s:5');
  expect(await page.locator('[aria-current="true"]').textContent()).toContain(`work: nop # ${MARKUP}`);
  expect([await page.locator('img, b, i, u').count(), problems()]).toEqual([0, []]);
});

test('it shows interrupts and memory in the colours that the reader prefers', async () => {
  const { page, problems } = await pageOf([
    'profile',
    `${ROOT}examples/timer/timer.elf`,
    '--memory',
    '--region=print_number',
  ]);
  expect(await page.getByRole('article', { name: 'machine timer interrupt' }).textContent()).toContain('taken 5 times');
  const bars = () => page.getByRole('treeitem').allInnerTexts();
  expect(await bars()).toContainEqual(expect.stringMatching(/^on_timer\s*37.5%/));
  await page.getByLabel('Leave out 498,298 cycles of sleep').click();
  expect(await bars()).toContainEqual(expect.stringMatching(/^main\s*99.8%/));
  await page.keyboard.press('Space');
  const colours = [];
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    colours.push(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
    await page.screenshot({ path: `${ROOT}test/editor/screenshots/page ${colorScheme}.png`, fullPage: true });
  }
  expect([colours, problems()]).toEqual([['rgb(255, 255, 255)', 'rgb(31, 31, 31)'], []]);
});

test('it shows energy and the time on a device, with their names and sources as text', async () => {
  const folder = `${ROOT}examples/in-memory`;
  const energy = { source: MARKUP, devices: { IMC: { compute: 40 } } };
  const board = scratch('marked.board.json', JSON.stringify({ extends: `${folder}/in-memory.board.json`, energy }));
  hartbeat(['header', board, '-o', scratch('imc.h')]);
  const program = compile('gcc', [`${folder}/sobel.c`], scratch('sobel.elf'), ['-O2', `-I${scratch()}`]);
  const views = [
    [
      'energy',
      ['profile', program, '--board', board],
      /function fed_by_transfers1,275525,656113,793.*Energy \(estimate\)/,
    ],
    [
      'energy compared',
      ['compare', program, '--board', board, '--core', `${folder}/e31.core.json`, '--core', 'fe310'],
      /Energy \(estimate\).*whole run3.37 mJ/,
    ],
  ];
  for (const [name, words, expected] of views) {
    const { page, problems } = await pageOf(words);
    const text = await page.getByRole('main').textContent();
    expect([text, text]).toEqual([
      expect.stringMatching(expected),
      expect.stringContaining(`Prices of board marked: ${MARKUP}; otherwise illustrative`),
    ]);
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme });
      await page.screenshot({ path: `${ROOT}test/editor/screenshots/${name} ${colorScheme}.png`, fullPage: true });
    }
    expect([await page.locator('img').count(), problems()]).toEqual([0, []]);
  }
});
