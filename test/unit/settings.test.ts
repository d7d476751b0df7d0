import { mkdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkedLaunch, settingsIn } from '../../debug-adapter/launch-arguments';
import { planOfLaunch, unusedIn } from '../../debug-adapter/sweep-plan';
import { BOARDS, CORES, settingsFor } from '../../simulator';
import { buildSettingsFor, keysOfKind, SETTING_KEYS, settingNamed } from '../../simulator/machine/settings';
import { hartbeat, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { fixture, ROOT } from '../support/run';

const scratch = scratchFolder();
const read = (file) => JSON.parse(readFileSync(`${ROOT}${file}`, 'utf8'));
const PROGRAM = fixture('programs/calls.elf');

let folders = 0;
/** The path of a program beside a hartbeat.json. */
function beside(contents) {
  mkdirSync(scratch(`${++folders}`));
  scratch(
    `${folders}/hartbeat.json`,
    typeof contents === 'string' || Buffer.isBuffer(contents) ? contents : JSON.stringify(contents),
  );
  return scratch(`${folders}/main.elf`);
}

describe('each declared setting', () => {
  const { properties: attributes } = read('package.json').contributes.debuggers[0].configurationAttributes.launch;

  test('is an option of run, and an attribute of a launch', () => {
    const help = hartbeat(['run', '--help']).stdout;
    expect(SETTING_KEYS.filter((key) => !help.includes(settingNamed(key).option))).toEqual([]);
    expect(Object.keys(attributes)).toEqual(expect.arrayContaining(SETTING_KEYS));
  });

  test('is in the schema of hartbeat.json, unless it opens the host to the firmware', () => {
    const { properties } = read('schemas/hartbeat.schema.json');
    expect(SETTING_KEYS.filter((key) => !properties[key])).toEqual(keysOfKind('host'));
    expect(properties.board.anyOf[0].enum).toEqual(BOARDS.map(({ name }) => name));
    expect(attributes.core.anyOf[0].enum).toEqual(CORES.map(({ name }) => name));
  });

  test('is in the manual', () => {
    const [commands, editor] = ['command-line', 'editor'].map((page) => readFileSync(`${ROOT}docs/${page}.md`, 'utf8'));
    const isExplained = (key) => commands.includes(`\`${settingNamed(key).option.split(/[ ,]/)[0]}`);
    expect(SETTING_KEYS.filter((key) => !isExplained(key))).toEqual([]);
    expect(Object.keys(attributes).filter((key) => !editor.includes(`\`${key}\``))).toEqual([]);
  });

  test.each(SETTING_KEYS)('%s is refused with the wrong type, in a launch and in a file', (key) => {
    expect(() => checkedLaunch({ [key]: {} })).toThrow(`"${key}" in the launch configuration must be`);
    const reason = settingNamed(key).kind === 'host' ? ':2:1: there is no setting' : `:3:1: "${key}" must be`;
    expect(() => settingsFor(beside(`{\n"${key}":\n{}}`))).toThrow(reason);
  });
});

describe('hartbeat.json', () => {
  test('has paths from its folder, and names as they are', () => {
    const program = beside({
      board: 'hifive1',
      core: 'my.core.json',
      svd: 'a.svd',
      include: ['inc'],
      define: ['A=b/c'],
    });
    const core = scratch(`${folders}/my.core.json`, '{ "extends": "ideal" }');
    const [svd, folder] = ['a.svd', 'inc'].map((name) => scratch(`${folders}/${name}`));
    expect(settingsFor(program)).toEqual({ board: 'hifive1', core, svd, include: [folder], define: ['A=b/c'] });
  });

  test('gives way to what is given, also to false', () => {
    const program = beside({ core: 'hazard3', harts: 2, checkSfence: true });
    expect(settingsFor(program, { core: 'ideal', checkSfence: false })).toEqual({
      core: 'ideal',
      harts: 2,
      checkSfence: false,
    });
  });

  test('has its folders searched last, and its macros defined first', () => {
    const program = beside({ include: ['stored'], define: ['A=1'] });
    expect(settingsFor(program, { include: ['given'], define: ['A=2'] })).toEqual({
      include: ['given', scratch(`${folders}/stored`)],
      define: ['A=1', 'A=2'],
    });
  });

  test('has a command that runs in its folder, and is no setting of the machine', () => {
    const program = beside({ build: 'make all', target: 'app' });
    expect(buildSettingsFor(program)).toEqual({
      build: { line: 'make all', folder: scratch(`${folders}`) },
      target: 'app',
    });
    expect(settingsFor(program)).toEqual({});
  });

  const FORMS = {
    'UTF-8': (text) => text,
    'a byte-order mark and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    'UTF-16': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  };

  describe.each(Object.entries(FORMS))('saved with %s', (_, save) => {
    test.each([
      ['"checkSFence": true', ':3:3: there is no setting "checkSFence" here; did you mean "checkSfence"?'],
      ['"version": "1"', ':3:14: "version" must be 1 without the quotes'],
      ['"harts": 0', ':3:12: "harts" must be from 1 to 16'],
      ['"turn": 100', ':3:11: "turn" must be a whole number, at least 200'],
      ['"dialect": "mars"', ':3:14: "dialect" must be one of auto, gnu, rars, venus'],
      ['"optimize": 2', ':3:15: "optimize" must be a string in quotes'],
      ['"define": ["é", 1]', ':3:19: each of "define" must be a string in quotes'],
      ['"build": " "', ':3:12: "build" must be a command in quotes, or false'],
      ['"march": "arm"', ':3:12: "arm" is not an ISA string'],
      ['"board": "uno"', ':3:12: there is no board "uno"'],
      ['"harts": 1, "harts": 2', ':3:15: "harts" is set twice'],
    ])('has %s refused at its place', (member, message) => {
      expect(() => settingsFor(beside(save(`{\n  // é\n  ${member}\n}\n`)))).toThrow(`hartbeat.json${message}`);
    });
  });
});

describe('a launch', () => {
  const warningsOf = (configuration) => {
    const warnings = [];
    checkedLaunch(configuration, (warning) => warnings.push(warning));
    return warnings;
  };

  test('goes on past an unknown key, and names the nearest in the Debug Console', async () => {
    const adapter = await launch(PROGRAM, { stopOnEntyr: true });
    expect(adapter.printed('console')).toContain(
      'warning: "stopOnEntyr" in the launch configuration is unknown, and has no effect; did you mean "stopOnEntry"?',
    );
  });

  test("passes over VS Code's keys, and the extension's", () => {
    const keys = { type: 'hartbeat', request: 'launch', name: 'A', preLaunchTask: 'make', presentation: {}, linux: {} };
    expect(warningsOf({ ...keys, __sessionId: 'x', noDebug: true, isInferred: true, runId: 1 })).toEqual([]);
  });

  test('warns once of a key that many inputs have', () => {
    const inputs = [1, 2, 3].map((cycle) => ({ cycle, pin: 'GPIO0.2', levl: true }));
    expect(warningsOf({ inputs })).toEqual([expect.stringMatching(/^"levl" .* did you mean "level"\?$/)]);
  });

  test('takes null and an empty text for no value', () => {
    const empty = { core: '', dialect: '', svd: null, include: null, semihostingFolder: '', sourceMap: null };
    expect(checkedLaunch({ program: 'a.elf', ...empty })).toEqual({ program: 'a.elf' });
  });

  test('has paths from its cwd', () => {
    const given = { cwd: scratch(), board: 'virt', core: 'a.core.json', extensions: ['x'], semihostingFolder: 'io' };
    expect(settingsIn(checkedLaunch(given))).toEqual({
      board: 'virt',
      core: scratch('a.core.json'),
      extensions: [scratch('x')],
      semihostingFolder: scratch('io'),
    });
  });

  test.each([
    ['main.elf', 'the launch configuration must be an object in braces'],
    [{ realTime: 'yes' }, '"realTime" in the launch configuration must be true, false or "auto"'],
    [{ stopOnEntry: 'true' }, '"stopOnEntry" in the launch configuration must be true or false'],
    [{ images: 'kernel.bin' }, '"images" in the launch configuration must be a list'],
    [{ sourceMap: { '/build': 1 } }, '"sourceMap" in the launch configuration must be a map from folders to folders'],
    [{ profile: 'yes' }, '"profile" in the launch configuration must be true or false, or an object in braces'],
    [{ profile: { maxCycles: 1.5 } }, '"maxCycles" in the launch configuration must be a whole number of cycles'],
    [
      { profile: { anchors: { a: [{ file: 'a.c', lines: 'abc' }] } } },
      'as Hartbeat wrote them, at profile.anchors.a[0]',
    ],
    [{ profile: { groups: [{ name: 'g', sites: [{ addresses: [] }] }] } }, 'must be a list of at least 1'],
    [
      { inputs: [{ cycle: 1, text: 'a' }, { text: 'b' }] },
      '"cycle" in the launch configuration is missing here, at inputs[1]',
    ],
    [{ inputs: Array(100_001).fill({ cycle: 0, text: '' }) }, 'must be a list of at most 100,000'],
  ])('%#: is refused', (configuration, message) => expect(() => checkedLaunch(configuration)).toThrow(message));
});

describe('a sweep of a launch', () => {
  const job = (configuration) => ({
    configuration: { cwd: scratch(), ...configuration },
    program: scratch('main.c'),
    settingsFrom: scratch('main.c'),
    answers: { axes: [], regions: [] },
    file: scratch('sweep.json'),
  });

  test('records all that shapes its machine and its program, with paths from its results', () => {
    const settings = { march: 'rv32im', dialect: 'gnu', optimize: 's', svd: 'a.svd', turn: 300, define: ['A'] };
    const lists = { extensions: ['x.core_desc'], include: ['inc'] };
    const plan = planOfLaunch(job({ ...settings, ...lists, core: 'my.core.json', board: 'virt', harts: 2 }));
    expect(plan.settings).toEqual({ ...settings, ...lists });
    expect(plan.axes.map(({ values }) => values)).toEqual([['my.core.json'], ['virt'], [2]]);
  });

  test('names what it leaves out', () => {
    const given = { checkSfence: true, checkFenceI: false, semihostingFolder: '.', turn: 300 };
    expect(unusedIn(job(given))).toEqual(['semihostingFolder', 'checkSfence']);
  });
});
