/** Turns a `.core_desc` file into a module. The build parses it as well, which takes that off every start-up. */

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';

export function descriptionModule(path, text, tree) {
  return `const file = ${JSON.stringify(basename(path))};
    const at = (line, column) => ({ file, line, column });
    export default { file, text: ${JSON.stringify(text)}, parsed: ${tree ? `() => (${literalOf(tree)})` : 'undefined'} };`;
}

const pluginFor = (moduleOf) => ({
  name: 'core-desc',
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.core_desc$/ }, ({ path }) => ({ contents: moduleOf(path, readFileSync(path, 'utf8')) })),
});

/** These two are plugins for esbuild. */
export const plainDescriptions = pluginFor(descriptionModule);

export async function parsedDescriptions() {
  const { outputFiles } = await build({
    entryPoints: ['simulator/coredsl/parse.ts'],
    bundle: true,
    format: 'esm',
    write: false,
  });
  const { parseDescription } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  return pluginFor((path, text) => descriptionModule(path, text, parseDescription(text, basename(path))));
}

function literalOf(value) {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `() => (${literalOf(value())})`;
  if (Array.isArray(value)) return `[${value.map(literalOf)}]`;
  if (typeof value !== 'object') return String(JSON.stringify(value));
  const member = ([key, each]) => `${key}: ${key === 'place' ? `at(${each.line}, ${each.column})` : literalOf(each)}`;
  return `{${Object.entries(value).map(member)}}`;
}
