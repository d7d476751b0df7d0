import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { HARTBEAT } from '../support/command';
import { SORT } from '../support/sweep';

const INITIALIZE = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'initialize', params: { capabilities: {} } });

test.each([
  ['stdout', ['sweep', '--help']],
  ['stdout', ['--version']],
  ['stdout', ['disasm', SORT]],
  ['stdout', ['lsp'], `Content-Length: ${INITIALIZE.length}\r\n\r\n${INITIALIZE}`],
  ['stderr', []],
  ['stderr', ['sweep', '--no-such-option']],
  ['stderr', ['run', 'missing.elf']],
])('with %s closed, %j ends quietly as a broken pipe does', async (closed, words, input = '') => {
  const child = spawn(process.execPath, [HARTBEAT, ...words]);
  child[closed].destroy();
  child.stdin.write(input);
  const [said, [status]] = await Promise.all([
    text(child[closed === 'stdout' ? 'stderr' : 'stdout']),
    once(child, 'exit'),
  ]);
  expect([said, status]).toEqual(['', 141]);
});
