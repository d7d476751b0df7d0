/** A program that was written against the released library still compiles. */

import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { installProgram, typeErrorsOfProgram } from '../fixtures/released/observe.mjs';
import { scratchFolder } from '../support/command';
import { ROOT } from '../support/run';

const scratch = scratchFolder();

test('the program that uses every export of the release has no type error', () => {
  execFileSync(process.execPath, ['scripts/types.mjs'], { cwd: ROOT });
  installProgram(ROOT, scratch());
  expect(typeErrorsOfProgram(scratch())).toBe('');
});
