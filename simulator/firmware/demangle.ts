/** Turns C++ and Rust symbols into the names that were written. The demangler is loaded at the first such symbol. */

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
// @ts-expect-error The package declares only its main module, which needs a bundler that links WebAssembly.
import * as bindings from 'gecko-profiler-demangle/index_bg.js';

const LONGEST_SYMBOL = 4096;
let isLoaded = false;

export function demangle(symbol: string): string {
  if (!/^_[ZR]/.test(symbol) || symbol.length > LONGEST_SYMBOL) return symbol;
  if (!isLoaded) load();
  try {
    const name: string = bindings.demangle_any(symbol);
    // What it cannot read, it gives back without the underscore.
    return name === symbol.slice(1) ? symbol : name;
  } catch {
    return symbol;
  }
}

function load(): void {
  // The build copies the module beside the bundles. Tests run from the source.
  const bundled = join(__dirname, 'demangle.wasm');
  const file = existsSync(bundled)
    ? bundled
    : join(__dirname, '../../node_modules/gecko-profiler-demangle/index_bg.wasm');
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(file)), {
    './index_bg.js': bindings,
  });
  bindings.__wbg_set_wasm(exports);
  (exports.__wbindgen_start as () => void)();
  isLoaded = true;
}
