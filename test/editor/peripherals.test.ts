import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lineOf, scratchFolder } from '../support/command';
import { useEditor } from '../support/editor';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor({ keybindings: [{ key: 'f7', command: 'hartbeat.editRegister' }] });
const ROW = '.customview-tree .monaco-list-row';
const CHOICE = '.quick-input-list .monaco-list-row';
const at = (tag) => lineOf(fixture('peripherals/pins.s'), tag);

async function openProject(name, files) {
  mkdirSync(scratch(name));
  for (const file of ['pins.s', 'chip.svd']) copyFileSync(fixture(`peripherals/${file}`), scratch(`${name}/${file}`));
  for (const [file, text] of Object.entries(files)) scratch(`${name}/${file}`, text);
  const editor = await openFolder(scratch(name));
  await editor.open('pins.s');
  return editor;
}

/** Opens the view, and gives it the room of the others. */
async function showPeripherals(editor) {
  // A hover of the status bar would cover the header.
  await editor.page.mouse.move(700, 20);
  for (const [title, isOpen] of [
    ['Peripherals', true],
    ['Variables', false],
    ['Watch', false],
    ['Breakpoints', false],
  ]) {
    const header = await editor.sees('.pane-header', new RegExp(`^${title}`, 'i'));
    if ((await header.getAttribute('aria-expanded')) !== String(isOpen)) await header.locator('h3').click();
  }
}

async function toggle(editor, text) {
  await (await editor.sees(ROW, text)).locator('.monaco-tl-twistie').click();
}

async function pressButton(editor, text, name) {
  const row = await editor.sees(ROW, text);
  await row.hover();
  await row.getByRole('button', { name }).click();
}

test('registers are read, edited, watched and followed while the program runs', async () => {
  const editor = await openProject('view', { 'hartbeat.json': '{ "board": "hifive1-revb", "svd": "chip.svd" }' });
  await editor.toggleBreakpoint(at('raise'));
  await editor.start();
  await editor.stoppedAt('pins.s', at('raise'));
  await showPeripherals(editor);

  await editor.sees(ROW, /ADC.*\$.?\(bug\) \*\*Converter\*\*/);
  await toggle(editor, /^\s*ADC/);
  await toggle(editor, 'CTL = 0x00000700');
  await pressButton(editor, 'MODE = 0 (off)', 'Set Value');
  await editor.sees(CHOICE, /\(bug\) scan/);
  await editor.screenshot('peripherals choice');
  await editor.pick('scan', 'scan');
  await editor.sees(`${ROW} .highlight`, /^2 \(.*scan\)$/);
  await pressButton(editor, 'GAIN = 0x00', 'Set Value');
  await editor.page.locator('.quick-input-box input').fill('256');
  await editor.sees('.quick-input-message', 'Give a number from 0 to 255');
  await editor.page.locator('.quick-input-box input').fill('0x80');
  await editor.sees('.quick-input-message', 'A number from');
  await editor.press('Enter');
  await editor.sees(`${ROW} .highlight`, '0x80000702');
  const busy = await editor.sees(ROW, 'BUSY = 1');
  await busy.hover();
  expect(await busy.getByRole('button').count()).toBe(0);
  await editor.sees('.monaco-hover', 'ADC.CTL.BUSY [10], read-only');
  await (await editor.sees(ROW, /^\s*ADC/)).hover();
  const hover = await editor.sees('.monaco-hover', /\(bug\) \*\*Converter\*\* \[help\]/);
  expect(await hover.innerText()).toMatch(/^ADC at 0x40000000\n/);
  await editor.screenshot('peripherals edited');
  await toggle(editor, /^\s*ADC/);

  await toggle(editor, /^\s*PORT/);
  await editor.sees(ROW, 'IN = 0x00000000');
  await editor.page.getByRole('button', { name: 'Step Over' }).first().click();
  await editor.sees(`${ROW} .highlight`, '0x00000003');
  await toggle(editor, /^\s*PORT/);

  await toggle(editor, /^\s*UART0/);
  await pressButton(editor, 'rxdata = ', 'Break on Access');
  await editor.pick('read', 'Break on read');
  await editor.page.locator(`${ROW} .codicon-debug-breakpoint-data`).first().waitFor();
  await editor.press('F5');
  await editor.stoppedAt('pins.s', at('echo'));
  await editor.screenshot('peripherals breakpoint');
  await pressButton(editor, 'rxdata = ', 'Remove Breakpoint');
  await expect.poll(() => editor.page.locator(`${ROW} .codicon-debug-breakpoint-data`).count()).toBe(0);
  await toggle(editor, /^\s*UART0/);

  await toggle(editor, /^\s*CLINT/);
  await editor.press('F5');
  const seen = new Set();
  const countValues = async () => seen.add(await (await editor.sees(ROW, 'MTIME = ')).textContent()).size;
  await expect.poll(countValues).toBeGreaterThan(4);
  await pressButton(editor, 'MSIP0 = ', 'Set Value');
  await editor.page.locator('.quick-input-box input').fill('1');
  await editor.press('Enter');
  await editor.sees(ROW, 'MSIP0 = 0x00000001');
  await editor.screenshot('peripherals running');

  // The key gives the command no row, as VS Code does for one that it is drawing again.
  await editor.press('F7');
  await editor.sees('.notification-toast', 'the row just changed');
  await editor.screenshot('peripherals lost row');
});

test('the status bar chooses the board and the core', async () => {
  const editor = await openProject('choice', {
    'mine.board.json': '{ "extends": "hifive1-revb", "description": "With a converter", "svd": "chip.svd" }',
  });
  const stored = () => readFileSync(scratch('choice/hartbeat.json'), 'utf8');
  const choose = async (shown, name) => {
    await (await editor.sees('.statusbar-item', shown)).click();
    await editor.sees(CHOICE, 'Automatic');
    await editor.pick(name, name);
  };
  await choose('auto board', 'hifive1-revb');
  await editor.sees('.statusbar-item', /^\s*fe310/);
  await expect.poll(() => JSON.parse(stored())).toEqual({ version: 1, board: 'hifive1-revb' });

  scratch('choice/hartbeat.json', '{\n  // Mine.\n  "board": "hifive1-revb",\n  "define": ["A"]\n}\n');
  await choose(/^\s*fe310/, 'hazard3');
  await expect
    .poll(stored)
    .toBe('{\n  "core": "hazard3",\n  // Mine.\n  "board": "hifive1-revb",\n  "define": ["A"]\n}\n');

  await editor.toggleBreakpoint(at('raise'));
  await editor.start();
  await editor.sees('.statusbar-item', /cycles on hazard3/);
  await showPeripherals(editor);
  await editor.sees(ROW, 'GPIO0');
  await (await editor.sees('.statusbar-item', 'hifive1-revb')).click();
  await editor.sees(CHOICE, 'With a converter');
  await editor.sees(`${CHOICE}.focused`, /hifive1-revb\s*current/);
  await editor.screenshot('board choice');
  await editor.pick('mine', 'mine.board.json');
  await (await editor.sees('.notification-toast .monaco-button', 'Restart')).click();
  await editor.sees('.statusbar-item', /^\s*mine\s*$/);
  await editor.sees(ROW, 'ADC');
  await expect.poll(stored).toContain('"board": "mine.board.json"');

  // During a session, the debugger's hover takes the place of that of a line's figure.
  await editor.stop();
  const line = await editor.sees('.editor-instance .view-line', /li\s+s1/);
  // The editor may scroll under the pointer, and then shows no hover until that moves again.
  const hovered = async () => {
    await line.locator('span > span').last().hover();
    await line.locator('span > span').first().hover();
    await editor.page.waitForTimeout(1500);
    return (await editor.page.locator('.monaco-hover:visible').allTextContents()).join();
  };
  await expect.poll(hovered).toMatch(/577\scycles\sin\s1\sinstruction.*wait\sstate\s*576/s);
});

test('a prompt keeps the keyboard while the program changes other rows, however busy the window is', async () => {
  const editor = await openProject('prompts', { 'hartbeat.json': '{ "board": "hifive1-revb" }' });
  const { page } = editor;
  await editor.toggleBreakpoint(at('raise'));
  await editor.start();
  await editor.stoppedAt('pins.s', at('raise'));
  await showPeripherals(editor);
  await toggle(editor, /^\s*CLINT/);
  await editor.press('F5');
  // VS Code learns from a timer of 0 ms that the tree has lost the focus. In a busy window, a redraw comes before that.
  await page.evaluate(() => {
    const { setTimeout } = window;
    const isLate = (delay) => delay === 0 && ['blur', 'focusout'].includes(window.event?.type);
    window.setTimeout = (task, delay, ...rest) => setTimeout(task, isLate(delay) ? 600 : delay, ...rest);
  });
  const time = async () => (await editor.sees(ROW, 'MTIME = ')).textContent();
  const header = await editor.sees('.pane-header', /^Peripherals/i);

  for (const [button, typed] of [
    ['Set Value', '1'],
    ['Break on Access', 'write'],
  ]) {
    await expect.poll(time).not.toBe(await time());
    await pressButton(editor, 'MSIP0 = ', button);
    await page.locator('.quick-input-box input').waitFor();
    await editor.waitInPage(1500);
    await page.keyboard.type(typed);
    expect(await page.locator('.quick-input-box input').inputValue()).toBe(typed);
    expect(await header.textContent()).toContain('not updating');
    await editor.screenshot(`peripherals ${button}`);
    await editor.press('Enter');
    await page.locator('.quick-input-widget').waitFor({ state: 'hidden' });
    await expect.poll(() => header.textContent()).not.toContain('not updating');
  }
  await editor.sees(ROW, 'MSIP0 = 0x00000001');
  await page.locator(`${ROW} .codicon-debug-breakpoint-data`).first().waitFor();
});
