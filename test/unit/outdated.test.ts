import { copyFileSync, cpSync, mkdirSync, statSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hartbeat, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { ROOT } from '../support/run';

const scratch = scratchFolder();

/** A copy of the examples, in which a file was written so many seconds after the program. */
function examplesWith(name, file, seconds) {
  cpSync(`${ROOT}examples`, scratch(name), { recursive: true });
  const program = scratch(`${name}/primes/primes.elf`);
  const time = statSync(program).mtimeMs / 1000 + seconds;
  utimesSync(scratch(`${name}/${file}`), time, time);
  return program;
}

test.each([
  ['run', []],
  ['profile', []],
  ['compare', ['--core', 'ideal', '--core', 'hazard3']],
  ['sweep', ['--core', 'ideal']],
])('%s warns once of a source that is newer, and runs', (command, words) => {
  const { stderr, status } = hartbeat([command, examplesWith(command, 'primes/primes.c', 60), ...words], { input: '' });
  expect([stderr.match(/primes\.elf is older than primes\.c/g)?.length, status]).toEqual([1, 0]);
});

test('the adapter warns of a header, and tells the editor which files not to draw on', async () => {
  const adapter = await launch(examplesWith('adapter', 'common/uart.h', 60));
  expect(adapter.printed('console')).toContain('warning: primes.elf is older than uart.h');
  expect(adapter.bodies('hartbeat.program')).toMatchObject([{ outdated: [scratch('adapter/common/uart.h')] }]);
});

test('a copy of the examples does not warn, though it writes a source after its program', () => {
  mkdirSync(scratch('fresh/primes'), { recursive: true });
  for (const name of ['primes.elf', 'primes.c'])
    copyFileSync(`${ROOT}examples/primes/${name}`, scratch(`fresh/primes/${name}`));
  const time = statSync(scratch('fresh/primes/primes.elf')).mtimeMs / 1000 + 0.5;
  utimesSync(scratch('fresh/primes/primes.c'), time, time);
  expect(hartbeat(['run', scratch('fresh/primes/primes.elf')]).stderr).not.toContain('older');
});
