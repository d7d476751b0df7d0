/**
 * Writes the library's declarations into dist/types, or into the folder that is given. The package has no dependencies, so types
 * that derive from a schema are spelt out, and what is marked `@internal` is left out: it would need the types of Node or the DOM.
 */

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expandingTransformer } from './types/expand.mjs';
import { pruned } from './types/prune.mjs';

const folder = process.argv[2] ?? 'dist/types';

function failOn(diagnostics) {
  if (diagnostics.length === 0) return;
  const host = { getCanonicalFileName: String, getCurrentDirectory: process.cwd, getNewLine: () => '\n' };
  throw new Error(ts.formatDiagnostics(diagnostics, host));
}

const { options } = ts.parseJsonConfigFileContent(
  ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
  ts.sys,
  '.',
);
const program = ts.createProgram(['simulator/index.ts', 'simulator/isa/core-desc.d.ts'], {
  ...options,
  noEmit: false,
  declaration: true,
  emitDeclarationOnly: true,
  stripInternal: true,
  rootDir: 'simulator',
  outDir: 'types',
});
const emitted = new Map();
const onEmitted = (file, text) => emitted.set(file.slice('types/'.length), text);
const transformers = { afterDeclarations: [await expandingTransformer(program)] };
failOn(program.emit(undefined, onEmitted, undefined, true, transformers).diagnostics);

if (process.argv[2] === undefined) rmSync(folder, { recursive: true, force: true });
for (const [file, text] of pruned(emitted, 'index.d.ts')) {
  mkdirSync(dirname(join(folder, file)), { recursive: true });
  writeFileSync(join(folder, file), text);
}

// As a user with no other types compiles them. This finds a public declaration that names an internal one.
const alone = ts.createProgram([join(folder, 'index.d.ts')], {
  strict: true,
  skipDefaultLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node16,
  lib: ['lib.es2022.d.ts'],
  types: [],
});
failOn(ts.getPreEmitDiagnostics(alone));
