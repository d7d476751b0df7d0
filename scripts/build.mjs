/** Bundles the command, the library, the language server, the extension and its webviews into dist/. */

import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { parsedDescriptions } from './core-desc.mjs';

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: {
    hartbeat: 'cli/launcher.ts',
    command: 'cli/main.ts',
    index: 'simulator/index.ts',
    'language-server': 'language-server/server.ts',
    extension: 'extension/main.ts',
  },
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  plugins: [await parsedDescriptions()],
  external: ['vscode'],
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
  logLevel: 'warning',
});
await build({
  entryPoints: Object.entries({ board: 'board', profile: 'profile/page', pipeline: 'pipeline' }).flatMap(
    ([name, path]) => ['ts', 'css'].map((type) => ({ in: `extension/webview/${path}.${type}`, out: `${name}-view` })),
  ),
  outdir: 'dist',
  bundle: true,
  target: 'chrome120',
  logLevel: 'warning',
});
chmodSync('dist/hartbeat.js', 0o755);
copyFileSync('node_modules/gecko-profiler-demangle/index_bg.wasm', 'dist/demangle.wasm');

const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...bundled].sort().map((folder) => {
  const licence = readdirSync(folder).findLast((name) => /^licen[cs]e/i.test(name));
  return `${folder.replace('node_modules/', '')}\n\n${readFileSync(`${folder}/${licence}`, 'utf8')}`;
});
writeFileSync('dist/third-party-licences.txt', notices.join('\n\n'));

// What this run compiles goes into the code cache; see cli/launcher.ts.
execFileSync(process.execPath, ['dist/hartbeat.js', 'run', 'examples/primes/primes.elf', '--engine', 'interpreter'], {
  env: { ...process.env, HARTBEAT_MAKE_CACHE: '1' },
  stdio: 'pipe',
});
