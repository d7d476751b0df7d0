/** Lets a script use the values of a TypeScript module of this project. */

import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { build } from 'esbuild';
import { plainDescriptions } from './core-desc.mjs';

/** The exports of `file`. The constants that are `named` are among them, even if the module keeps those to itself. */
export async function loadSource(file, named = []) {
  const path = resolve(file);
  const withNamed = {
    name: 'with-named',
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, (loaded) => {
        if (loaded.path !== path) return undefined;
        return { loader: 'ts', contents: `${readFileSync(path, 'utf8')}\nexport const __named = { ${named} };` };
      }),
  };
  const { outputFiles } = await build({
    entryPoints: [path],
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    plugins: [withNamed, plainDescriptions],
    write: false,
  });
  const module = { exports: {} };
  compileFunction(outputFiles[0].text, ['module', 'exports', 'require'])(module, module.exports, createRequire(path));
  const { __named, ...exported } = module.exports;
  return { ...exported, ...__named };
}
