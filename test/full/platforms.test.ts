/** The command, the adapter and the language server on the Nodes of current editors, and on Windows Node under Wine. */

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { condaPackage } from '../../scripts/conda.mjs';
import { HARTBEAT, scratchFolder } from '../support/command';
import { ROOT } from '../support/run';

const scratch = scratchFolder();
const env = {
  ...process.env,
  WINEPREFIX: scratch('wine'),
  WINEDEBUG: '-all',
  WINEDLLOVERRIDES: 'mscoree,mshtml=',
  LC_ALL: 'C.UTF-8',
};
const nodes = {};

async function run(command, ...words) {
  const [status] = await once(spawn(command, words, { env, stdio: 'ignore' }), 'exit');
  expect(status, `${command} ${words.join(' ')}`).toBe(0);
}

async function smoke(system) {
  await run(...nodes[system], `${ROOT}test/support/smoke.cjs`, scratch(`${system}.json`));
  return JSON.parse(readFileSync(scratch(`${system}.json`), 'utf8'));
}

beforeAll(async () => {
  nodes.own = [process.execPath];
  for (const version of [22, 24]) nodes[`linux ${version}`] = [`${await condaPackage('nodejs', version)}/bin/node`];
  nodes['win32 22'] = ['wine', `${await condaPackage('nodejs', 22, 'win-64')}/node.exe`];
  await run('wine', 'winecfg', '-v', 'win10');
  nodes.expected = await smoke('own');
}, 600_000);
afterAll(() => void spawnSync('wineserver', ['-k'], { env }));

test('the smoke test sees the right results on this Node', () => {
  expect(nodes.expected).toMatchObject({
    run: {
      status: 0,
      stdout: '303 primes\n',
      stderr: expect.stringMatching(/^hartbeat: exited .* 991,092 cycles .*\n$/),
    },
    piped: new Array(6).fill({ ...nodes.expected.piped?.[0], stdout: 'HELLO\n' }),
    sweep: new Array(6).fill(expect.any(Number)),
    adapter: ['10', '1000', '1000'],
    server: { isSameUri: true, lines: [0] },
  });
});

test.each(['linux 22', 'linux 24', 'win32 22'])('%s gives the same, to the cycle', async (system) => {
  expect(await smoke(system)).toEqual({ ...nodes.expected, system });
});

test('a Windows console shows µ and − as they are', async () => {
  const line = `wine "${nodes['win32 22'][1]}" "${HARTBEAT}" compare "${scratch('a.s', 'main: li a0, 0\n.rept 40\nnop\n.endr\nret\n')}"`;
  // `script` gives Wine a terminal, of which it makes a console.
  await run('script', '-qec', `${line} --core picorv32 --core ideal`, scratch('console.txt'));
  expect(readFileSync(scratch('console.txt'), 'utf8')).toMatch(/µs.*−\d/s);
});

test('a worker of a sweep keeps under 2 GiB writable, all of which Windows would count as used', async () => {
  const words = ['sweep', `${ROOT}examples/sort/sort.elf`, '--set', 'seed=1..200', '--workers', '1'];
  // The limit is in KiB, and is on memory that can be written, whether or not it is touched.
  await run('sh', '-c', `ulimit -d ${2 * 2 ** 20}; exec "$@"`, 'sh', process.execPath, HARTBEAT, ...words);
});
