/** Writes the library's declarations into dist/types. What is marked `@internal` would need the types of Node or the DOM. */

import { mkdirSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';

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
  outDir: 'dist/types',
});
const written = new Map();
const { diagnostics } = program.emit(undefined, (file, text) => written.set(file, text));
if (diagnostics.length > 0) throw new Error(ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n'));

// Only those that the index leads to.
const needed = new Set(['dist/types/index.d.ts']);
for (const file of needed) {
  mkdirSync(posix.dirname(file), { recursive: true });
  writeFileSync(file, written.get(file));
  for (const { fileName } of ts.preProcessFile(written.get(file)).importedFiles) {
    const path = posix.join(posix.dirname(file), fileName);
    const found = [`${path}.d.ts`, `${path}/index.d.ts`].find((each) => written.has(each));
    if (!found) throw new Error(`${file} needs the types of ${fileName}, which users of the library do not have`);
    needed.add(found);
  }
}
