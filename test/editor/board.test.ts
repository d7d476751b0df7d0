import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { useEditor, waitForOfferedPath } from '../support/editor';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor();

/** Runs a fixture on a HiFive1 with these additions, for which the Board view opens by itself. */
async function runOnBoard(name, additions) {
  const folder = scratch(name);
  mkdirSync(folder);
  copyFileSync(fixture(`assembly/${name}.s`), `${folder}/${name}.s`);
  scratch(`${name}/my.board.json`, JSON.stringify({ version: 1, extends: 'hifive1-revb', ...additions }));
  scratch(`${name}/hartbeat.json`, JSON.stringify({ board: 'my.board.json' }));
  const editor = await openFolder(folder);
  await editor.open(`${name}.s`);
  await editor.start();
  const view = editor.page.frameLocator('iframe.webview').frameLocator('#active-frame');
  const labelled = (label) => view.getByLabel(label, { exact: true });
  return { editor, folder, view, labelled };
}

test('a click on a button lights an LED, and so do the keyboard and a pin', async () => {
  const name = '<b>User</b>';
  const { editor, folder, view, labelled } = await runOnBoard('button', {
    buttons: [{ name, pin: 'GPIO0.2', activeLow: true }],
  });
  const button = view.getByRole('button', { name });
  await labelled('LED green: off').waitFor();
  await button.click();
  await labelled('LED green: on').waitFor();
  await labelled('GPIO0.2: high').waitFor();

  await editor.page.keyboard.down('Space');
  await labelled('LED green: off').waitFor();
  await labelled('GPIO0.2: low, driven low').waitFor();
  await editor.page.keyboard.up('Space');

  await labelled('GPIO0.2: high').click();
  await labelled('LED green: on').waitFor();
  await labelled('Waveform of GPIO0.19: changing').waitFor();
  await editor.screenshot('board button');
  await editor.press('Delete');
  await labelled('GPIO0.2: high').waitFor();
  await editor.press('ArrowRight');
  await editor.press('Enter');
  await labelled('GPIO0.3: high, driven high').waitFor();

  await editor.page.getByRole('button', { name: /^Stop/ }).first().click();
  await view.getByText('ended').waitFor();
  expect(await button.isDisabled()).toBe(true);
  await view.getByRole('button', { name: 'Export VCD' }).click();
  await waitForOfferedPath(editor.page, /\.vcd$/);
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  const file = `${folder}/waveform.vcd`;
  await expect.poll(() => existsSync(file) && readFileSync(file, 'utf8')).toContain('GPIO0_19');
});

test('an LED blinks in real time, PWM dims another, and the view can be closed and opened', async () => {
  const { editor, view, labelled } = await runOnBoard('blink', {});
  const realTime = view.getByRole('checkbox', { name: 'Real time' });
  expect(await realTime.isChecked()).toBe(true);
  const red = view.getByLabel('LED red');
  for (const state of ['on', 'off', 'on', 'off'])
    await expect.poll(() => red.getAttribute('aria-label')).toBe(`LED red: ${state}`);
  await view.getByLabel(/LED blue: 2\d%/).waitFor();
  await editor.screenshot('board blink');

  await view.getByLabel('Window').selectOption('10 ms');
  await view.getByLabel(/Waveform of GPIO0.22: steady/).waitFor();
  await labelled('Waveform of GPIO0.21: changing').waitFor();
  await editor.screenshot('board pwm');

  await realTime.uncheck();
  await editor.page.locator('.tab', { hasText: 'Board' }).last().click({ button: 'middle' });
  await editor.page.locator('iframe.webview').waitFor({ state: 'detached' });
  await editor.command('Hartbeat: Show Board');
  await red.waitFor();
  expect(await realTime.isChecked()).toBe(false);
  expect(await view.getByLabel('Window').inputValue()).toBe('0.01');
});
