#!/usr/bin/env node
/**
 * Starts the bundled command from V8's code cache, which saves compiling it each time. The build makes
 * the cache from a short run. V8 ignores one that another version of it made.
 */

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'command.js');
const cacheFile = join(__dirname, 'command.cache');
const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
// The build leaves only ASCII in the bundle. As Latin-1 it needs no decoding, and wrapped as bytes it is not copied into V8's heap.
const wrapped = [Buffer.from('(function (require, module, __dirname) {'), readFileSync(filename), Buffer.from('\n})')];
const script = new Script(Buffer.concat(wrapped).toString('latin1'), { filename, cachedData });

if (process.env.HARTBEAT_MAKE_CACHE) {
  process.on('exit', () => {
    // V8 takes a cache only under the flags that it was made with, and the translator sets one.
    require('node:v8').setFlagsFromString('--no-experimental-wasm-branch-hinting');
    writeFileSync(cacheFile, script.createCachedData());
  });
}
script.runInThisContext()(require, module, __dirname);
