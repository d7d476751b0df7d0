/** Fails if an import points up the layers of docs/architecture.md, or if files need each other's values in a circle. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { transformSync } from 'esbuild';
import ts from 'typescript';

/** From the top. A part may import from itself and from lower rows, and not from the others in its row. */
const LAYERS = [
  ['extension', 'cli'],
  ['debug-adapter', 'gdb-stub', 'language-server'],
  ['simulator/index.ts'],
  ['simulator/deprecated.ts'],
  ['simulator/deprecated-members.ts'],
  ['simulator/explore', 'simulator/sweep'],
  ['simulator/profile', 'simulator/project'],
  ['simulator/debug', 'simulator/toolchain'],
  ['simulator/flow'],
  ['simulator/assembler'],
  ['simulator/machine'],
  ['simulator/host', 'simulator/profile/calls'],
  ['simulator/profile/events'],
  ['simulator/chips'],
  ['simulator/cores', 'simulator/parts'],
  ['simulator/engine'],
  ['simulator/hart'],
  ['simulator/board', 'simulator/firmware'],
  ['simulator/timing'],
  ['simulator/isa'],
  ['simulator/coredsl'],
  ['simulator/ir'],
  ['simulator/support'],
];
const PARTS = LAYERS.flatMap((row, depth) => row.map((path) => ({ path, depth })));

const partOf = (file) =>
  PARTS.filter(({ path }) => `${file}/`.startsWith(`${path}/`)).sort((a, b) => b.path.length - a.path.length)[0];

function importsOf(file) {
  const text = readFileSync(file, 'utf8');
  const values = transformSync(text, {
    loader: 'ts',
    tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
  });
  const namesIn = (code) => ts.preProcessFile(code).importedFiles.map(({ fileName }) => fileName);
  const ofValues = new Set(namesIn(values.code));
  return namesIn(text).map((name) => {
    const path = posix.join(posix.dirname(file), name);
    const target = name.startsWith('.') ? [`${path}.ts`, `${path}/index.ts`].find(existsSync) : undefined;
    return { name, target, isValue: ofValues.has(name) };
  });
}

const files = [...new Set(PARTS.map(({ path }) => path.split('/')[0]))].flatMap((path) =>
  readdirSync(path, { recursive: true })
    .filter((name) => /(?<!\.d)\.ts$/.test(name))
    .map((name) => `${path}/${name.replaceAll('\\', '/')}`),
);
const graph = new Map(files.map((file) => [file, importsOf(file)]));
const problems = [];

for (const [file, imports] of graph) {
  const own = partOf(file);
  for (const { name, target } of imports) {
    const other = target && partOf(target);
    if (name === 'vscode' && own.path !== 'extension') problems.push(`${file} imports vscode, as only extension/ may`);
    if (other && other !== own && other.depth <= own.depth)
      problems.push(`${file} imports ${target}, but ${other.path} is not below ${own.path}`);
  }
}

const finished = new Set();
function findCircles(file, trail) {
  if (trail.includes(file)) problems.push(`a circle: ${[...trail.slice(trail.indexOf(file)), file].join(' -> ')}`);
  if (trail.includes(file) || finished.has(file)) return;
  for (const { target, isValue } of graph.get(file)) if (target && isValue) findCircles(target, [...trail, file]);
  finished.add(file);
}
for (const file of files) findCircles(file, []);

for (const problem of problems) console.error(problem);
process.exitCode = Number(problems.length > 0);
