/** `npm run editor`: opens the examples with the extension, in desktop VS Code if there is one, or else in a browser. */

import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { codeServerFromNpm, currentCodeServer, startCodeServer } from './code-server.mjs';
import { hasMicromamba } from './conda.mjs';

const root = resolve('.');
const examples = resolve('examples');
const source = join(examples, 'primes', 'primes.c');

/** On Windows `code` is a batch file, which needs a shell, and so quotes. */
function runDesktop(command, words) {
  const shell = process.platform === 'win32';
  return spawnSync(command, shell ? words.map((word) => `"${word}"`) : words, { shell, stdio: 'ignore' }).status === 0;
}

const desktop = [
  'code',
  'code-insiders',
  'codium',
  '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code',
].find((command) => runDesktop(command, ['--version']));

if (desktop && runDesktop(desktop, [`--extensionDevelopmentPath=${root}`, examples, source])) {
  console.log('VS Code is opening the examples. Press F5 in primes.c.');
} else if (process.platform === 'win32') {
  console.error('VS Code was not found on the PATH. Install it, or install hartbeat.vsix from its Extensions view.');
  process.exit(1);
} else {
  const profile = mkdtempSync(join(tmpdir(), 'hartbeat-editor-'));
  const password = randomBytes(12).toString('base64url');
  const settings = { 'workbench.startupEditor': 'none', 'chat.disableAIFeatures': true };
  const server = await (hasMicromamba() ? currentCodeServer() : codeServerFromNpm());
  const { url, stop } = await startCodeServer(server, {
    vsix: [resolve('hartbeat.vsix')],
    profile,
    settings,
    password,
  });
  const address = `${url}/?folder=${encodeURIComponent(examples)}`;
  console.log(
    `Open      ${address}\nPassword  ${password}\nThen open primes/primes.c and press F5. Ctrl-C here ends the editor.`,
  );
  spawn(process.platform === 'darwin' ? 'open' : 'xdg-open', [address], { stdio: 'ignore' }).on('error', () => {});
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      stop();
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
      process.exit(0);
    });
  }
}
