import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyseFlow } from '../../simulator/flow/analyse';
import { assembled, runSource } from '../support/assembly';
import { fixture, ROOT } from '../support/run';

const SNIPPETS = JSON.parse(readFileSync(`${ROOT}syntaxes/riscv.snippets.json`, 'utf8'));

/** With each placeholder at its default. */
function inserted({ body }) {
  const defaults = { 0: '' };
  const filled = body.join('\n').replace(/\$\{(\d):(\w+)\}/g, (_, number, text) => {
    defaults[number] = text;
    return text;
  });
  return filled.replace(/\$(\d)/g, (_, number) => defaults[number]).replaceAll('\\\\', '\\');
}

test.each(['colours.S', 'colours.core_desc'])(
  "the grammar gives each token of %s its scope in VS Code's tokenizer",
  (name) => {
    const words = [`${ROOT}node_modules/vscode-tmgrammar-test/dist/unit.js`, fixture(`assembly/${name}`)];
    const { status, stdout } = spawnSync(process.execPath, words, { cwd: ROOT, encoding: 'utf8' });
    expect([status, stdout]).toEqual([0, expect.stringContaining('run successfuly')]);
  },
);

test.each(Object.entries(SNIPPETS))('the snippet %s assembles with no warning', (_, snippet) => {
  const text = inserted(snippet);
  const assembly = assembled(`_first: li t0, 1\n${text}\n${/^main:/m.test(text) ? '' : 'main: ret'}`);
  expect([...assembly.problems.all, ...analyseFlow(assembly)]).toEqual([]);
});

test('the snippet of a program runs', () => {
  expect(runSource(inserted(SNIPPETS.Program))).toMatchObject({ output: 'Hello\n', stop: { exitCode: 0 } });
});
