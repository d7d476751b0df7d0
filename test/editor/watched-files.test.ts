import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { useEditor } from '../support/editor';

const scratch = scratchFolder();
const openFolder = useEditor();

test('a squiggle goes when an included file is mended outside the editor', async () => {
  scratch('limits.inc', '.equ STEP, 40000\n');
  scratch('main.s', '.include "limits.inc"\n_start: addi a0, zero, STEP\n');
  const editor = await openFolder(scratch());
  await editor.open('main.s');
  const squiggles = editor.page.locator('.squiggly-error');
  await squiggles.first().waitFor();
  // The editor's watcher may start late, so the file is written until it is noticed.
  const mended = () => {
    scratch('limits.inc', '.equ STEP, 4\n');
    return squiggles.count();
  };
  await expect.poll(mended, { interval: 500 }).toBe(0);
});
