import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { EXAMPLES } from '../support/manual';
import { fixture, ROOT } from '../support/run';

const scratch = scratchFolder();
const SLOW = 600_000;
/** It does not block, since vitest gives up on a worker that is silent for a minute. */
const run = async (cwd, command, ...words) =>
  (await promisify(execFile)(command, words, { cwd, timeout: SLOW, maxBuffer: 2 ** 26 })).stdout;

/** What is in the working tree and not ignored, as a repository of its own. */
const repository = scratch('repository');
beforeAll(async () => {
  const files = (await run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')).split('\0');
  for (const file of files.filter((name) => statSync(ROOT + name, { throwIfNoEntry: false })?.isFile()))
    cpSync(ROOT + file, `${repository}/${file}`);
  await run(repository, 'git', 'init', '-q');
  await run(repository, 'git', 'add', '.');
  await run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'All');
  await run(repository, 'npm', 'ci');
}, SLOW);

const SOURCES = {
  async 'the tarball'() {
    await run(repository, 'npm', 'pack');
    return `${repository}/${readdirSync(repository).find((name) => name.endsWith('.tgz'))}`;
  },
  'a git URL': () => `git+${pathToFileURL(repository)}`,
};

describe.each(Object.keys(SOURCES))('installed from %s', (source) => {
  const project = scratch(source);
  beforeAll(async () => {
    mkdirSync(project);
    scratch(`${source}/package.json`, '{ "private": true }');
    await run(project, 'npm', 'install', await SOURCES[source]());
  }, SLOW);
  const hartbeat = (...words) => run(project, `${project}/node_modules/.bin/hartbeat`, ...words);
  const compile = (...words) =>
    run(
      project,
      process.execPath,
      `${ROOT}node_modules/typescript/bin/tsc`,
      '--strict',
      '--module',
      'node16',
      '--lib',
      'es2022',
      ...words,
    );

  test('the command runs assembly and profiles C++, and brings no other package', async () => {
    expect(await hartbeat('run', 'node_modules/hartbeat/templates/assembly/main.s')).toBe('Hello from RISC-V\n');
    expect(await hartbeat('profile', fixture('programs/classes.elf'), '--format', 'html')).toContain('::area');
    expect(readdirSync(`${project}/node_modules`).filter((name) => !name.startsWith('.'))).toEqual(['hartbeat']);
  });

  test('a sweep has its threads and its plot', async () => {
    const words = ['node_modules/hartbeat/examples/sort/sort.elf', '--set=count=8,16', '--workers=2', '--format=svg'];
    expect(await hartbeat('sweep', ...words)).toMatch(/point 2 \(count=16\): [\d,]+ cycles/);
  });

  test('the types need no others, and catch a mistake', async () => {
    scratch(
      `${source}/right.cts`,
      `import { Machine } from 'hartbeat'; export const now = (one: Machine): number => one.cycles;`,
    );
    scratch(`${source}/wrong.cts`, `import { Machine } from 'hartbeat'; new Machine([], { engine: 'fast' });`);
    expect(await compile('--noEmit', 'right.cts')).toBe('');
    await expect(compile('--noEmit', 'wrong.cts')).rejects.toThrow(
      expect.objectContaining({ stdout: expect.stringContaining(`'"fast"' is not assignable`) }),
    );
  });

  test.each(EXAMPLES.filter(({ language }) => language === 'ts'))(
    'the example in $page compiles and runs',
    async ({ page, text }) => {
      cpSync(`${ROOT}examples/primes/primes.elf`, `${project}/firmware.elf`);
      for (const kind of ['m', 'c']) {
        scratch(`${source}/example.${kind}ts`, text);
        await compile(
          '--types',
          'node',
          '--typeRoots',
          `${ROOT}node_modules/@types`,
          '--skipLibCheck',
          `example.${kind}ts`,
        );
        const printed = await run(project, process.execPath, '--test-reporter=tap', `example.${kind}js`);
        expect(printed).toMatch(page.endsWith('library.md') ? /^# pass 1$/m : /^$/);
      }
    },
  );
});

test('the .vsix of a fresh clone is under 3 MB, and its page has no link that needs a repository', async () => {
  await run(repository, 'npm', 'run', 'package');
  expect(statSync(`${repository}/hartbeat.vsix`).size).toBeLessThan(3e6);
  const page = await run(repository, 'unzip', '-p', 'hartbeat.vsix', 'extension/readme.md');
  expect(page).toContain('Open Manual');
  expect(page.match(/\]\((?!https:).*?\)|<img/g)).toBeNull();
});
