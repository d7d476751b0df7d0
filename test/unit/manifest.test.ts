import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from '../support/run';

const read = (file) => JSON.parse(readFileSync(`${ROOT}${file}`, 'utf8'));
const { contributes, activationEvents, capabilities, icon } = read('package.json');

/** The names of the properties, at any depth, that have no description. */
function undescribed(schema, path = '') {
  if (typeof schema !== 'object' || schema === null) return [];
  const bare = Object.entries(schema.properties ?? {}).filter(
    ([name, { description, $ref }]) => !description && !$ref && name !== '$schema',
  );
  return [
    ...bare.map(([name]) => `${path}/${name}`),
    ...Object.entries(schema).flatMap(([key, inner]) => (key === 'if' ? [] : undescribed(inner, `${path}/${key}`))),
  ];
}

test.each([
  ['setting', contributes.configuration],
  ['launch argument', contributes.debuggers[0].configurationAttributes],
  ...['hartbeat', 'core', 'board'].map((name) => [`member of ${name}.json`, read(`schemas/${name}.schema.json`)]),
])('every %s has a description', (_, schema) => expect(undescribed(schema)).toEqual([]));

test('the schemas and the launch attributes are those of their declarations', () => {
  const check = spawnSync(process.execPath, ['scripts/generate.mjs', '--check'], { cwd: ROOT, encoding: 'utf8' });
  expect(check).toMatchObject({ status: 0, stderr: '' });
});

test('the extension starts only for its own files, languages and sessions, and only in a trusted folder', () => {
  const ours = [...contributes.languages.filter(({ configuration }) => configuration).map(({ id }) => id), 'hartbeat'];
  const isOurs = (event) => ours.includes(event.split(':')[1]) || /^workspaceContains:.*hartbeat\.json$/.test(event);
  expect(activationEvents.filter((event) => !isOurs(event))).toEqual([]);
  expect(capabilities.untrustedWorkspaces.supported).toBe(false);
});

// One import of a board or an instruction set would add over 100 kB. Those belong in extension/lazy.
test('the bundle that activation loads is under 250 kB', () => {
  expect(statSync(`${ROOT}dist/extension.js`).size).toBeLessThan(250_000);
});

test('the icon and the pages of the walkthroughs exist', () => {
  const pages = contributes.walkthroughs.flatMap(({ steps }) => steps.map(({ media }) => media.markdown));
  expect([icon, ...pages].filter((file) => !existsSync(`${ROOT}${file}`))).toEqual([]);
  expect(readFileSync(`${ROOT}${icon}`).readUInt32BE(16)).toBeGreaterThanOrEqual(128);
});
