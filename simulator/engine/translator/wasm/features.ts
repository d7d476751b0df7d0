/** Turns on the WebAssembly features that an older V8 has only behind a flag. */

/** The first major version of V8 that needs no flag. */
const SHIPPED_IN = { 'branch-hinting': 14, 'relaxed-simd': 12 } as const;

const enabled = new Set<string>();

export function enableFeature(name: keyof typeof SHIPPED_IN): void {
  if (enabled.has(name) || Number.parseInt(process.versions.v8, 10) >= SHIPPED_IN[name]) return;
  enabled.add(name);
  // Loaded here, so that a program that never gets hot does not pay for the module.
  const v8: typeof import('node:v8') = require('node:v8');
  v8.setFlagsFromString(`--experimental-wasm-${name}`);
}
