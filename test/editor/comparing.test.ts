import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hartbeat, lineOf, scratchFolder } from '../support/command';
import { useEditor, waitForOfferedPath } from '../support/editor';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const openFolder = useEditor();

const TIMED = fixture('profile/timed.c');
const [FIRST, LAST] = ['first', 'last'].map((tag) => lineOf(TIMED, tag));

async function openTimed(name, settings, others = {}) {
  mkdirSync(scratch(name));
  const source = scratch(`${name}/timed.c`, readFileSync(TIMED));
  scratch(`${name}/hartbeat.json`, JSON.stringify({ board: 'virt', core: 'picorv32', optimize: '2', ...settings }));
  for (const [file, text] of Object.entries(others)) scratch(`${name}/${file}`, text);
  const editor = await openFolder(scratch(name));
  await editor.open('timed.c');
  await editor.sees('.codelens-decoration', 'Profile');
  /** What the firmware, as it is on the disk, measures with rdcycle. */
  const took = (...flags) =>
    Number(/took (\d+)/.exec(hartbeat(['run', source, '--max-cycles', '5e4', ...flags]).stdout)[1]);
  return { editor, took };
}

async function editLoop(editor) {
  await editor.command('View: Focus First Editor Group');
  await editor.select(FIRST + 1, FIRST + 1);
  await editor.page.keyboard.insertText('    sum += samples[i] * taps[i];\n');
  await editor.quickInput(`:${FIRST}`, `line ${FIRST}`);
  await editor.page.keyboard.insertText('// Three lines above\n\n\n');
}

/** The figures of a row of a comparison, without their changes. */
async function figuresOf(view, table, name) {
  const row = view.getByRole('table', { name: table }).getByRole('row').filter({ hasText: name });
  await row.waitFor();
  const cells = await row.getByRole('cell').allInnerTexts();
  return cells.slice(-2).map((text) => Number(/[\d,.]+/.exec(text)[0].replaceAll(',', '')));
}

async function compareWithCore(editor, view, core) {
  await view.getByRole('button', { name: 'Compare…' }).click();
  await editor.pick('Other cores', 'Other cores');
  await (await editor.sees('.quick-input-list .monaco-list-row', core)).click();
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await view.getByRole('table', { name: 'Runs' }).getByText(core).waitFor();
}

test("a selected loop follows an edit, and its change is that of the firmware's own rdcycle", async () => {
  const { editor, took } = await openTimed('edit', {});
  const before = took();
  await editor.select(FIRST, LAST);
  await editor.command('Hartbeat: Profile Selection');
  const view = await editor.view('Profile');
  await view.getByRole('article', { name: `timed.c:${FIRST}-${LAST}` }).waitFor();
  await editor.sees('.codelens-decoration', /cycles.*inlined/);
  await view.getByRole('button', { name: 'Export…' }).click();
  await editor.pick('JSON', 'JSON');
  await waitForOfferedPath(editor.page, /\.json$/);
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();

  await editLoop(editor);
  await view.getByText('Stale: timed.c').waitFor();
  await view.getByRole('button', { name: 'Debug the slowest pass' }).click();
  await editor.sees('.monaco-dialog-box', 'the program has changed since that run');
  await editor.press('Escape');
  await editor.waitForSessionEnd();

  await view.getByRole('button', { name: 'Run again' }).dblclick();
  const moved = `timed.c:${FIRST + 3}-${LAST + 3}`;
  await view.getByRole('article', { name: moved }).waitFor();
  const change = took() - before;
  expect(change).toBeLessThan(-1000);
  const checkChange = async () => {
    await view.getByRole('table', { name: 'Runs' }).getByText('before (-O2)').waitFor();
    const [old, now] = await figuresOf(view, `Region ${moved} (was ${FIRST}-${LAST})`, 'mean cycles');
    expect(now - old).toBe(change);
  };
  // Had the double click started two runs, the profile before would be of the new code too.
  await view.getByRole('button', { name: 'Compare…' }).click();
  await editor.pick('before', 'The profile before');
  await checkChange();
  await editor.screenshot('before and after');

  // With the panel in front, this is for the panel's program. The baseline then brings its own region.
  await editor.command('Hartbeat: Profile Firmware');
  await view.getByRole('article', { name: moved }).waitFor({ state: 'detached' });
  await view.getByRole('button', { name: 'Compare…' }).click();
  await editor.pick('saved', 'A saved profile');
  await waitForOfferedPath(editor.page, /edit\/$/);
  await (await editor.sees('.quick-input-list .monaco-list-row', 'timed.profile.json')).click();
  await checkChange();
});

test('endless firmware is compared on two cores by its passes, calls and latency, also after an edit', async () => {
  const { editor, took } = await openTimed('endless', { define: ['ENDLESS'] });
  const cores = ['picorv32', 'hazard3'];
  const before = cores.map((core) => took('--core', core));
  await editor.select(FIRST, LAST);
  await editor.command('Hartbeat: Profile Selection');
  const toast = await editor.sees('.notification-toast', /[\d,]{10} cycles on picorv32/);
  await toast.getByRole('button', { name: 'Cancel' }).click();
  const view = await editor.view('Profile');
  await view.getByText('The program was stopped before its end.').waitFor();
  await view.getByRole('button', { name: 'Run for…' }).click();
  await waitForOfferedPath(editor.page, /100ms/);
  await editor.page.locator('.quick-input-box input').fill('40');
  await editor.press('Enter');
  await view.getByText(`The program ran for 40 passes of timed.c:${FIRST}-${LAST}.`).waitFor();
  await compareWithCore(editor, view, 'hazard3');
  const old = await figuresOf(view, 'Region', 'mean cycles');
  expect(await figuresOf(view, 'Interrupt', 'max latency')).toEqual([6, 3]);

  // The baseline is of the old code by now, so it is measured again.
  await editLoop(editor);
  await compareWithCore(editor, view, 'hazard3');
  const now = await figuresOf(view, `Region timed.c:${FIRST + 3}-${LAST + 3}`, 'mean cycles');
  const changes = cores.map((core, index) => took('--core', core) - before[index]);
  expect(now.map((mean, index) => mean - old[index])).toEqual(changes);
  expect(await figuresOf(view, 'Region', 'passes')).toEqual([40, 40]);
  await editor.screenshot('endless on two cores');
});

test('a profile between two stops, a changed core, another program and a crash', async () => {
  const core = (latency) => JSON.stringify({ extends: 'five-stage', timing: { instructions: { mul: { latency } } } });
  const { editor } = await openTimed(
    'stops',
    { define: ['ENDLESS'], core: 'own.core.json', optimize: 'g' },
    {
      'own.core.json': core(3),
      'crash.s': 'main: li t0, 9\n1: slli t1, t0, 3; xor t2, t2, t1; addi t0, t0, -1; bnez t0, 1b\n  lw a0, 0(zero)\n',
    },
  );
  const line = lineOf(TIMED, 'tick');
  await editor.toggleBreakpoint(line);
  await editor.start();
  await editor.stoppedAt('timed.c', line);
  await editor.press('F5');
  await editor.sees('.statusbar-item', '(+100,000)');
  await editor.stoppedAt('timed.c', line);
  await editor.command('Hartbeat: Profile Since the Stop Before');
  const view = await editor.view('Profile');
  await view.getByText('The program then ran for 100,000 cycles.').waitFor();
  await editor.stoppedAt('timed.c', line);
  await editor.screenshot('between two stops');
  await editor.stop();

  writeFileSync(scratch('stops/own.core.json'), core(9));
  await view.getByText('Stale: own.core.json').waitFor();

  await editor.command('View: Focus First Editor Group');
  await editor.quickInput('crash.s', 'crash.s');
  await editor.startCommand('Hartbeat: Suggest Instructions');
  await expect
    .poll(() => editor.page.locator('.quick-input-box input').getAttribute('placeholder'))
    .toContain('for crash.s');
  await editor.press('Escape');
  expect(await view.getByRole('alert').textContent()).toMatch(/The program crashed: .*unhandled trap.*crash\.s:3/);
  await editor.screenshot('crashed');

  // A file that is no program stands for the source that was in front last.
  await editor.quickInput('own.core.json', 'own.core.json');
  writeFileSync(scratch('stops/crash.s'), 'main: li a0, 7\n  ret\n');
  await editor.command('Hartbeat: Profile Firmware');
  await view.getByText('The program exited with status 7.').waitFor();
});
