import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { ROOT } from '../support/run';

const scratch = scratchFolder();

test("types that derive from a schema are spelt out in the library's declarations, with their descriptions", async () => {
  await promisify(execFile)(process.execPath, ['scripts/types.mjs', scratch()], { cwd: ROOT });
  const files = readdirSync(scratch(), { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  const textOf = (name) => readFileSync(scratch(name), 'utf8');
  expect(files.filter((name) => /typebox|ValueOf</.test(textOf(name)))).toEqual([]);
  expect(textOf('machine/options.d.ts')).toMatch(/\/\*\* Warn when a page .* \*\/\s+readonly checkSfence\?: boolean;/);
  expect(textOf('machine/options.d.ts')).toContain('readonly engine?: "auto" | "interpreter" | "verify";');
  expect(textOf('sweep/model.d.ts')).toMatch(
    /regions\?: readonly \{\s+\/\*\* That of the region. \*\/\s+readonly name: string;/,
  );
});
