/** `npm run screenshots`: takes the pictures in docs/images from the packed .vsix in a real VS Code, and draws the icon. */

import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEditors } from './editor-driver.mjs';

const SETTINGS = { 'breadcrumbs.enabled': false, 'editor.renderWhitespace': 'none', 'editor.fontSize': 13 };
const scratch = mkdtempSync(join(tmpdir(), 'hartbeat-'));
const editors = await startEditors(SETTINGS);

async function openPrimes(core) {
  const folder = join(scratch, core, 'primes');
  cpSync('examples/primes', folder, { recursive: true });
  cpSync('examples/common', join(folder, '..', 'common'), { recursive: true });
  writeFileSync(join(folder, 'hartbeat.json'), JSON.stringify({ core }));
  const editor = await editors.create({ width: 1560, height: 900 });
  await editor.openFolder(folder);
  await editor.open('primes.c');
  await editor.sees('.codelens-decoration', 'Profile');
  return editor;
}

async function take(editor, name, theme) {
  await editor.command('View: Close Primary Side Bar');
  if (await editor.page.locator('.part.panel').isVisible()) await editor.command('View: Toggle Panel Visibility');
  await editor.useTheme(theme);
  await editor.page.mouse.move(0, 0);
  await editor.page.screenshot({ path: `docs/images/${name}.png` });
  await editor.page.close();
}

try {
  const profiling = await openPrimes('hazard3');
  await profiling.select(28, 30);
  await profiling.command('Hartbeat: Profile Selection');
  await profiling.view('Profile');
  await take(profiling, 'profile', 'dark');

  const stepping = await openPrimes('five-stage');
  await stepping.toggleBreakpoint(27);
  await stepping.start();
  for (let stop = 0; stop < 4; stop++) {
    await stepping.sees('.statusbar-item', stop === 0 ? /\(\+[\d,]{7}\)/ : /cycles on/);
    await stepping.page.waitForTimeout(700);
    if (stop < 3) await stepping.press('F5');
  }
  await stepping.command('Hartbeat: Show Pipeline');
  await (await stepping.view('Pipeline')).getByRole('listbox').waitFor();
  await take(stepping, 'pipeline', 'light');

  const { page } = await editors.create();
  await page.setContent(readFileSync('extension/icon.svg', 'utf8'));
  await page.locator('svg').screenshot({ path: 'extension/icon.png', omitBackground: true });
} finally {
  await editors.stop();
  rmSync(scratch, { recursive: true, force: true });
}
