/**
 * A plugin for esbuild that gives a bundle TypeBox as one small module. As it is published it is over 200, which each run at
 * start-up, and it registers checks of formats, such as `email`, that no schema of Hartbeat has.
 */

import { dirname } from 'node:path';
import { build } from 'esbuild';

const USED = ['Check', 'Compile'];

const withoutFormats = {
  name: 'without-formats',
  setup: ({ onLoad }) =>
    onLoad({ filter: /typebox[\\/]build[\\/]format[\\/]index\.mjs$/ }, () => ({
      contents: `const refuse = () => { throw new Error('the keyword "format" is not in this build'); };
        export const Format = { Has: refuse, Get: refuse, Test: refuse };`,
    })),
};

export const compactTypeBox = {
  name: 'compact-typebox',
  setup: ({ onLoad }) =>
    onLoad({ filter: /typebox[\\/]build[\\/]schema[\\/]index\.mjs$/ }, async ({ path }) => {
      const { outputFiles } = await build({
        stdin: { contents: `export { ${USED} } from './index.mjs';`, resolveDir: dirname(path) },
        bundle: true,
        format: 'esm',
        minify: true,
        plugins: [withoutFormats],
        write: false,
      });
      return { contents: outputFiles[0].text };
    }),
};
