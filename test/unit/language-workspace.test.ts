import { mkdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { startServer } from '../support/lsp';

const scratch = scratchFolder();
const uriOf = (name) => pathToFileURL(scratch(name)).href;

test.each([{}, { workspace: { workspaceFolders: true } }])(
  'workspace folders come and go for a client with %j',
  async (capabilities) => {
    for (const name of ['first', 'second']) {
      mkdirSync(scratch(name), { recursive: true });
      scratch(`${name}/code.s`, `in_${name}: ret\n`);
    }
    const { connection, registrations } = await startServer(scratch('first'), capabilities);
    const symbolsAfter = async (event) => {
      await connection.sendNotification('workspace/didChangeWorkspaceFolders', { event });
      return (await connection.sendRequest('workspace/symbol', { query: 'in_' })).map(({ name }) => name);
    };
    expect(await symbolsAfter({ added: [{ uri: uriOf('second') }], removed: [] })).toEqual(['in_first', 'in_second']);
    expect(await symbolsAfter({ added: [], removed: [{ uri: `${uriOf('first')}/` }] })).toEqual(['in_second']);
    expect(registrations).toEqual([]);
  },
);

test('a client that can watch files is asked to, once, and a change renews the diagnostics', async () => {
  const capabilities = { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } };
  const { connection, registrations, open } = await startServer(scratch(), capabilities);
  scratch('limits.inc', '.equ STEP, 4\n');
  const document = await open(scratch('main.s'), '.include "limits.inc"\naddi a0, zero, STEP\n');
  expect(document.problems).toEqual([]);
  expect(registrations.map(({ method }) => method)).toEqual(['workspace/didChangeWatchedFiles']);
  expect(registrations[0].registerOptions.watchers[0].globPattern).toMatch(/^\*\*\/\*\.\{.*\binc\b.*core_desc.*json/);

  scratch('limits.inc', '.equ STEP, 40000\n');
  const renewed = document.nextDiagnostics();
  const changes = [{ uri: uriOf('limits.inc'), type: 2 }];
  await connection.sendNotification('workspace/didChangeWatchedFiles', { changes });
  expect(await renewed).toMatchObject([{ range: { start: { line: 1 } } }]);
});
