import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hartbeat, scratchFolder } from '../support/command';
import { losePromptFocus, useEditor, waitForOfferedPath } from '../support/editor';

const scratch = scratchFolder();
const openFolder = useEditor();

const DESCRIPTION = `InstructionSet XLanes extends RV32I {
  architectural_state {
    register signed<16> V[2][8];
    register unsigned<32> USES;
  }
  instructions {
    /// Fills the lanes with the multiples of rs1.
    RAMP [[cycles=2]] {
      encoding: 12'd0 :: rs1[4:0] :: 3'd0 :: 4'd0 :: vd[0:0] :: 7'b0001011;
      assembly: "{name(vd)}, {name(rs1)}";
      behavior: {
        for (int i = 0; i < 8; i++) V[vd][i] = (signed<16>)(X[rs1] * i);
        USES++;
      }
    }
  }
}
`;
const PROGRAM =
  '        .globl  main\nmain:   li      a0, -3\n        ramps   v1, a0\n        li      a0, 0\n        ret\n';

test('an edit of the description takes the squiggle from the assembly, and the debugger shows the lanes', async () => {
  mkdirSync(scratch('lanes'));
  scratch('lanes/hartbeat.json', '{ "core": "five-stage" }');
  scratch('lanes/lanes.core_desc', DESCRIPTION);
  scratch('lanes/main.s', PROGRAM);
  const editor = await openFolder(scratch('lanes'));
  const { page } = editor;
  const goTo = (line, column) => editor.quickInput(`:${line}:${column}`, `line ${line}`);
  const squiggles = (group, kind) => page.locator('.editor-group-container').nth(group).locator(`.squiggly-${kind}`);
  await editor.open('lanes.core_desc');
  await editor.command('Hartbeat: Use These Instructions in the Project');
  await editor.sees('.notification-toast', 'is among the "extensions"');
  await editor.command('View: New Editor Group Below');
  await editor.open('main.s');
  await squiggles(1, 'error').waitFor();

  await editor.command('View: Focus First Editor Group');
  await goTo(8, 9);
  await page.keyboard.type('S');
  await squiggles(1, 'error').waitFor({ state: 'detached' });
  await editor.command('Show or Focus Hover');
  await editor.sees('.monaco-hover', /Fills the lanes.*0001011.*takes 2 cycles/s);
  await editor.screenshot('custom hover');
  await editor.press('Escape');

  await goTo(13, 9);
  await page.keyboard.type('while (1) ');
  await squiggles(0, 'error').waitFor();
  await editor.command('View: Focus Problems');
  await editor.sees('.markers-panel .monaco-list-row', 'the last good version');
  expect(await squiggles(1, 'error').count()).toBe(0);
  await editor.screenshot('custom broken');
  await editor.command('View: Focus First Editor Group');
  for (const _ of 'while (1) ') await editor.press('Backspace');
  await squiggles(0, 'error').waitFor({ state: 'detached' });
  await editor.press('Control+S');

  await editor.command('View: Focus Last Editor Group');
  await editor.toggleBreakpoint(4);
  await editor.start();
  await editor.stoppedAt('main.s', 4);
  await (await editor.sees('.debug-variables .monaco-list-row', /^\s*Registers/)).click();
  await editor.expand('Custom Registers');
  await editor.expand(/^\s*V\b/);
  await editor.sees('.debug-variables .monaco-list-row', /\[1\].*0, -3, -6, -9/);
  await editor.screenshot('custom registers');
});

test('Write the Header names the place of a mistake, and after the mend writes what the command does', async () => {
  mkdirSync(scratch('header'));
  const description = scratch('header/lanes.core_desc', DESCRIPTION.replace('USES++', 'OOPS++'));
  const editor = await openFolder(scratch('header'));
  await editor.open('lanes.core_desc');
  await editor.startCommand('Hartbeat: Write the Header');
  await editor.sees('.notification-list-item', /Hartbeat: .*lanes\.core_desc:13:9: .*OOPS/);

  await editor.replaceLine(13, 'USES++;');
  await editor.startCommand('Hartbeat: Write the Header');
  await waitForOfferedPath(editor.page, /lanes\.h$/);
  await editor.press('Enter');
  const header = scratch('header/lanes.h');
  const expected = hartbeat(['header', description]).stdout;
  expect(expected).toContain('ramp');
  await expect.poll(() => existsSync(header) && readFileSync(header, 'utf8')).toBe(expected);
});

test('the walkthrough profiles the FFT, uses the instruction and compares', async () => {
  mkdirSync(scratch('walk'));
  scratch('walk/notes.txt', '');
  const editor = await openFolder(scratch('walk'));
  const { page } = editor;
  const cycles = async () =>
    Number((await (await editor.view('Profile')).locator('.totals dd').first().textContent()).replaceAll(',', ''));
  await editor.openWalkthrough('Custom RISC-V Instructions');
  await editor.takeStep('Profile the FFT', 'Profile the FFT Example');
  await editor.sees('.quick-input-message', 'The name of a new folder');
  await editor.press('Enter');
  const before = await cycles();
  await editor.screenshot('walkthrough profile');

  await editor.takeStep('Describe the Q15 multiply', 'Open q15.core_desc');
  await editor.sees('.tab.active', 'q15.core_desc');
  await editor.screenshot('walkthrough describe');
  await editor.takeStep('Use the intrinsic', 'Open fft.c');
  await editor.sees('.tab.active', 'fft.c');
  await editor.quickInput(':4:17', 'line 4');
  await editor.press('Delete');
  await page.keyboard.type('1');
  await editor.command('Hartbeat: Profile Firmware');
  await expect.poll(cycles).toBeLessThan(0.85 * before);
  const custom = (await editor.view('Profile')).getByRole('table', { name: 'Custom instructions' });
  expect(await custom.textContent()).toMatch(/q15\.mul.*24,572/);

  await editor.takeStep('Compare', 'Compare Profiles');
  await editor.sees('.quick-input-list', 'The profile before');
  await losePromptFocus(page);
  await editor.pick('before', 'The profile before');
  await (await editor.view('Profile')).getByRole('heading', { name: 'Comparison' }).waitFor();
  await editor.screenshot('walkthrough compare');
});
