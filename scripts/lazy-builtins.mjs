/**
 * A plugin for esbuild that puts off loading some of Node's own modules until one of their exports is used. A plain run
 * needs none of them, and they bring in some 25 others.
 */

import { createRequire } from 'node:module';

const LAZY = /^(node:)?(crypto|child_process)$/;
const NAMESPACE = 'lazy-builtin';

export const lazyBuiltins = {
  name: NAMESPACE,
  setup({ onResolve, onLoad }) {
    onResolve({ filter: LAZY }, ({ path, namespace }) =>
      namespace === NAMESPACE ? { path, external: true } : { path: path.replace('node:', ''), namespace: NAMESPACE },
    );
    onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => ({
      contents: `let loaded;
        for (const key of ${JSON.stringify(Object.keys(createRequire(import.meta.url)(path)))})
          Object.defineProperty(exports, key, { enumerable: true, get: () => (loaded ??= require('node:${path}'))[key] });`,
    }));
  },
};
