/** A real VS Code for machines without one: the npm package code-server, in a cache folder outside the project. */

import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** VS Code 1.100, the last that runs on Node 20. */
const VERSION = '4.100.3';
const FOLDER = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'hartbeat', `code-server-${VERSION}`);
const PACKAGE = join(FOLDER, 'node_modules', 'code-server');
const START_TIMEOUT = 60_000;

function install() {
  const marker = join(FOLDER, 'installed');
  if (existsSync(marker)) return;
  console.error(`Installing code-server ${VERSION} (about 330 MB) into ${FOLDER}`);
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, 'package.json'), '{}\n');
  const npm = (cwd, ...words) => execFileSync('npm', words, { cwd, stdio: ['ignore', 2, 2] });
  // Its own install script fails on a native module that is not needed here.
  npm(FOLDER, 'install', `code-server@${VERSION}`, '--ignore-scripts');
  npm(join(PACKAGE, 'lib', 'vscode'), 'install', '--omit=dev', '--ignore-scripts');
  npm(join(PACKAGE, 'lib', 'vscode', 'extensions'), 'install', '--omit=dev', '--ignore-scripts');
  npm(FOLDER, 'rebuild', 'argon2');
  writeFileSync(marker, '');
}

/**
 * Serves VS Code on a free loopback port, with the .vsix installed and its state in `profile`.
 * Without a `password`, any local user gets a shell through it, which is only for tests.
 */
export async function startCodeServer({ vsix, profile, settings = {}, password, asksForTrust = false }) {
  install();
  mkdirSync(join(profile, 'data', 'User'), { recursive: true });
  writeFileSync(join(profile, 'data', 'User', 'settings.json'), JSON.stringify(settings));
  const common = [
    join(PACKAGE, 'out', 'node', 'entry.js'),
    ...['--config', join(profile, 'config.yaml')],
    ...['--user-data-dir', join(profile, 'data')],
    ...['--extensions-dir', join(profile, 'extensions')],
  ];
  const env = { ...process.env, EXTENSIONS_GALLERY: '{}', ...(password && { PASSWORD: password }) };
  delete env.VSCODE_IPC_HOOK_CLI;
  execFileSync(process.execPath, [...common, '--install-extension', vsix], { env, stdio: 'pipe' });

  const flags = [
    '--disable-telemetry',
    '--disable-update-check',
    ...(asksForTrust ? [] : ['--disable-workspace-trust']),
  ];
  const serve = ['--auth', password ? 'password' : 'none', '--bind-addr', '127.0.0.1:0', ...flags];
  // In a process group of its own, so that its children end with it.
  const server = spawn(process.execPath, [...common, ...serve], {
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
