/** A real VS Code for machines without one: code-server, which serves its workbench to a browser. */

import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cachedFolder, condaPackage } from './conda.mjs';

const START_TIMEOUT = 60_000;

/** VS Code 1.114, with the Node that it needs. */
export async function currentCodeServer() {
  const prefix = await condaPackage('code-server', '4.114.0');
  return { node: join(prefix, 'bin', 'node'), root: join(prefix, 'share', 'code-server') };
}

/** For a machine with no micromamba: VS Code 1.100, the last that runs on Node 20. It needs a C++ compiler. */
export async function codeServerFromNpm() {
  const npm = (cwd, ...words) => execFileSync('npm', words, { cwd, stdio: ['ignore', 2, 2] });
  const rootIn = (folder) => join(folder, 'node_modules', 'code-server');
  const folder = await cachedFolder('code-server-4.100.3-npm', (empty) => {
    const vscode = join(rootIn(empty), 'lib', 'vscode');
    mkdirSync(empty, { recursive: true });
    writeFileSync(join(empty, 'package.json'), '{}\n');
    // Its own install script fails on a native module that is not needed here.
    npm(empty, 'install', 'code-server@4.100.3', '@vscode/ripgrep@1.18.0', '--ignore-scripts');
    for (const part of [vscode, join(vscode, 'extensions')]) npm(part, 'install', '--omit=dev', '--ignore-scripts');
    npm(empty, 'rebuild', 'argon2');
    // Terminals and tasks need node-pty. Finding files needs ripgrep, which VS Code's older package would download.
    // The step after node-pty's build is for its developers, and needs a tool that is not installed.
    npm(join(vscode, 'node_modules', 'node-pty'), 'pkg', 'delete', 'scripts.postinstall');
    npm(vscode, 'rebuild', 'node-pty');
    const ripgrep = join(vscode, 'node_modules', '@vscode', 'ripgrep', 'bin', 'rg');
    mkdirSync(dirname(ripgrep), { recursive: true });
    symlinkSync(
      join(empty, 'node_modules', '@vscode', `ripgrep-${process.platform}-${process.arch}`, 'bin', 'rg'),
      ripgrep,
    );
  });
  return { node: process.execPath, root: rootIn(folder) };
}

/**
 * Serves VS Code on a free loopback port, with the `vsix` files installed and its state in `profile`.
 * Without a `password`, any local user gets a shell through it, which is only for tests.
 */
export async function startCodeServer(
  { node, root },
  { vsix, profile, settings = {}, keybindings = [], password, asksForTrust = false },
) {
  mkdirSync(join(profile, 'data', 'User'), { recursive: true });
  writeFileSync(join(profile, 'data', 'User', 'settings.json'), JSON.stringify(settings));
  writeFileSync(join(profile, 'data', 'User', 'keybindings.json'), JSON.stringify(keybindings));
  const common = [
    join(root, 'out', 'node', 'entry.js'),
    ...['--config', join(profile, 'config.yaml')],
    ...['--user-data-dir', join(profile, 'data')],
    ...['--extensions-dir', join(profile, 'extensions')],
  ];
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}', ...(password && { PASSWORD: password }) };
  delete env.VSCODE_IPC_HOOK_CLI;
  execFileSync(node, [...common, ...vsix.flatMap((file) => ['--install-extension', file])], { env, stdio: 'pipe' });

  const flags = [
    '--disable-telemetry',
    '--disable-update-check',
    ...(asksForTrust ? [] : ['--disable-workspace-trust']),
  ];
  const serve = ['--auth', password ? 'password' : 'none', '--bind-addr', '127.0.0.1:0', ...flags];
  // In a process group of its own, so that its children end with it.
  const server = spawn(node, [...common, ...serve], {
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const stop = () => {
    if (server.exitCode === null && server.signalCode === null) process.kill(-server.pid, 'SIGKILL');
  };
  let log = '';
  const url = await new Promise((resolve, reject) => {
    const fail = () => reject(new Error(`code-server did not start:\n${log}`));
    setTimeout(fail, START_TIMEOUT).unref();
    server.on('exit', fail);
    for (const stream of [server.stdout, server.stderr]) {
      stream.on('data', (text) => {
        log = `${log}${text}`.slice(-10_000);
        const listening = /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(log);
        if (listening) resolve(listening[1]);
      });
    }
  }).catch((error) => {
    stop();
    throw error;
  });
  return { url, stop, pid: server.pid };
}
