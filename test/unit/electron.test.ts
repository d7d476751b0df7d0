import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { hartbeat, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { startServer } from '../support/lsp';
import { ROOT } from '../support/run';

const scratch = scratchFolder();
const PRIMES = `${ROOT}examples/primes/primes.elf`;

beforeEach(() => {
  vi.stubEnv('ELECTRON_RUN_AS_NODE', '1');
  vi.stubEnv('NODE_OPTIONS', `--import=${pathToFileURL(`${ROOT}test/support/as-electron.cjs`)}`);
});
afterEach(() => vi.unstubAllEnvs());

test("under desktop VS Code's Node, the command reads its arguments", () => {
  expect(hartbeat(['run', PRIMES])).toMatchObject({ status: 0, stdout: expect.stringContaining('303') });
});

test("under desktop VS Code's Node, the adapter runs a program", async () => {
  const adapter = await launch(PRIMES);
  expect(await adapter.go('configurationDone', {}, 'exited')).toEqual({ exitCode: 0 });
});

test("under desktop VS Code's Node, the language server finds a mistake", async () => {
  const { open } = await startServer(scratch());
  expect((await open(scratch('main.s'), 'main: addi a0, a0, 5000\n')).problems).toHaveLength(1);
});
