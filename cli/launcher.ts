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
// The build has wrapped the bundle in a function and left only ASCII in it, so it is neither decoded nor copied here.
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });

if (process.env.HARTBEAT_MAKE_CACHE) {
  process.on('exit', () => {
    // V8 takes a cache only under the flags that it was made with, and the translator sets one.
    require('node:v8').setFlagsFromString('--no-experimental-wasm-branch-hinting');
    writeFileSync(cacheFile, script.createCachedData());
  });
}
script.runInThisContext()(require, module, __dirname);
