/** The library's declarations keep all that the release had, and mark what was never meant to be public. */

import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import ts from 'typescript';
import { beforeAll, expect, test } from 'vitest';
import { apiReport } from '../../scripts/api-report.mjs';
import { installProgram, textOf, typeErrorsOfProgram } from '../fixtures/released/observe.mjs';
import { scratchFolder } from '../support/command';
import { ROOT } from '../support/run';

const scratch = scratchFolder();

/** A program cannot name a type that has no export, so such a type may have another name today. */
const RENAMED = { Part: 'Led' };

// It does not block, since vitest gives up on a worker that is silent for a minute.
beforeAll(async () => {
  await promisify(execFile)(process.execPath, ['scripts/types.mjs'], { cwd: ROOT });
  installProgram(ROOT, scratch());
});

/** By the name of each entry of a report, whether it is exported and the names of its members. */
function entriesOf(report) {
  const entries = report.split('\n\n').map((entry) => {
    const [, exported, name] = /^(?:deprecated )?(export )?\w+ (\w+)/.exec(entry);
    const members = [...entry.matchAll(/^ {2}(?:deprecated |static |readonly )*(\w+)/gm)].map(([, member]) => member);
    return [name, { isExported: exported !== undefined, members }];
  });
  return new Map(entries);
}

test('the program that uses every export of the release has no type error', () => {
  expect(typeErrorsOfProgram(scratch())).toBe('');
});

test('each export of the release is still there, and so is each member of a type', () => {
  const today = entriesOf(apiReport(`${ROOT}dist/types/index.d.ts`));
  const missing = [...entriesOf(textOf('api-report.txt'))].flatMap(([name, { isExported, members }]) => {
    const entry = today.get(RENAMED[name] ?? name);
    if (isExported && !entry?.isExported) return [name];
    // A type with no export may be spelt out in place of its name.
    return members.filter((member) => entry && !entry.members.includes(member)).map((member) => `${name}.${member}`);
  });
  expect(missing).toEqual([]);
});

test('an editor strikes out the deprecated exports for a user, and no others', () => {
  const file = scratch(
    'uses.mts',
    "import { grouped, Machine } from 'hartbeat';\nexport default [grouped(1), Machine];\n",
  );
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({ module: ts.ModuleKind.Node16, lib: ['lib.es2022.d.ts'], types: [] }),
    getScriptFileNames: () => [file],
    getScriptVersion: () => '1',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFileSync(name, 'utf8')),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const struck = service.getSuggestionDiagnostics(file).filter(({ reportsDeprecated }) => reportsDeprecated);
  expect(new Set(struck.map(({ messageText }) => messageText))).toEqual(new Set(["'grouped' is deprecated."]));
});
