/** What users stored with the release, and wrote against it, gives the results that it gave there. New members are allowed. */

import { createRequire } from 'node:module';
import { extname } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import * as released from '../fixtures/released/observe.mjs';
import { scratchFolder } from '../support/command';
import { ROOT } from '../support/run';

const scratch = scratchFolder();
const RESULTS = JSON.parse(released.textOf('results.json'));
const asJson = (value) => JSON.parse(JSON.stringify(value));

test.each(released.COMMANDS)('hartbeat %s', (command) => {
  const { result, files } = released.runCommand(ROOT, command, scratch());
  expect(result).toMatchObject(RESULTS.commands[command]);
  for (const name of released.filesSavedBy(command)) {
    const promised = (text) => asJson({ [name]: released.promisedOf(text, extname(name).slice(1)) });
    expect(promised(files[name])).toMatchObject(promised(released.textOf(name)));
  }
});

test.each(released.LAUNCHES.map((launch) => [launch.name, launch]))('the launch "%s"', async (name, launch) => {
  expect(await released.runLaunch(ROOT, launch)).toEqual(RESULTS.launches[name]);
});

describe('the program that uses the library', () => {
  let results = {};
  beforeAll(() => {
    released.installProgram(ROOT, scratch());
    results = released.runProgram(scratch());
  });

  test.each(Object.keys(RESULTS.program))('%s', (section) => {
    expect(results[section].failure).toBeUndefined();
    expect(results[section]).toMatchObject(RESULTS.program[section]);
  });
});

test('the library has each export of the release', () => {
  const library = createRequire(import.meta.url)(`${ROOT}dist/index.js`);
  const kinds = Object.keys(RESULTS.exports).map((name) => [name, typeof library[name]]);
  expect(Object.fromEntries(kinds)).toEqual(RESULTS.exports);
});
