import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { firmwareOf } from '../../simulator/assembler';
import { Debugger, pipelineAround, runToCycle } from '../../simulator/debug';
import { assembled } from '../support/assembly';
import { hartbeat, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { boot, finish } from '../support/run';

const scratch = scratchFolder();
const OPERATIONS = {
  open: 1,
  close: 2,
  write: 5,
  read: 6,
  seek: 10,
  length: 12,
  remove: 14,
  rename: 15,
  system: 18,
  errno: 19,
};
const MODES = { r: 0, 'r+': 2, w: 4, 'w+': 6, a: 8 };
const [EBADF, ENOENT, EACCES, EISDIR, EMFILE, ENOSYS] = [9, 2, 13, 21, 24, 88];
const [FILE, BUFFER, RESULTS] = [4, 0x80100000, 0x80200000];

/** Each call is an operation and its words. A string stands for its address. */
function sourceOf(calls) {
  const words = (call, index) =>
    call.slice(1).map((word, at) => (typeof word === 'string' ? `text${index}_${at}` : word));
  const texts = (call, index) =>
    call
      .slice(1)
      .flatMap((word, at) => (typeof word === 'string' ? `text${index}_${at}: .asciz ${JSON.stringify(word)}` : []));
  return `_start: li s0, ${RESULTS}
    ${calls.map(([name], index) => `li a0, ${OPERATIONS[name]}; la a1, block${index}; jal host; sw a0, ${4 * index}(s0)`).join('\n')}
    ebreak
    .option norvc
    host: slli zero, zero, 31; ebreak; srai zero, zero, 7; ret
    .data
    ${calls.map((call, index) => `block${index}: .word ${[...words(call, index), 0]}`).join('\n')}
    ${calls.flatMap(texts).join('\n')}\n`;
}

const open = (name, mode) => ['open', name, MODES[mode], Buffer.byteLength(name)];
const write = (text) => ['write', FILE, text, text.length];
const remove = (name) => ['remove', name, name.length];
const rename = (from, to) => ['rename', from, from.length, to, to.length];

let folders = 0;
function prepare(calls, options = {}) {
  const folder = scratch(`${++folders}`);
  mkdirSync(`${folder}/inner`, { recursive: true });
  writeFileSync(`${folder}/in.txt`, 'input');
  const { machine } = boot(firmwareOf(assembled(sourceOf(calls))), { semihostingFolder: folder, ...options });
  const results = () => [...new Int32Array(machine.readMemory(RESULTS, 4 * calls.length).buffer)];
  const run = () => {
    expect(machine.run().reason).toBe('ebreak');
    return results();
  };
  return { machine, folder, run, results, textOf: (name) => readFileSync(`${folder}/${name}`, 'utf8') };
}

describe.each(['auto', 'verify'])('with a folder, in engine %s', (engine) => {
  test('a file is read, from any position and up to its end', () => {
    const calls = [
      open('in.txt', 'r'),
      ['length', FILE],
      ['seek', FILE, 2],
      ['read', FILE, BUFFER, 10],
      ['read', FILE, BUFFER, 10],
    ];
    const { run, machine } = prepare(calls, { engine });
    expect(run()).toEqual([FILE, 5, 0, 7, 10]);
    expect(Buffer.from(machine.readMemory(BUFFER, 4)).toString()).toBe('put\0');
  });

  test('files are written, appended to, renamed and removed, once each', () => {
    const close = ['close', FILE];
    const { run, textOf, folder } = prepare(
      [
        ...[open('inner/été.txt', 'w'), write('one two'), ['seek', FILE, 0], write('ONE'), close],
        ...[open('in.txt', 'a'), write('!'), close, rename('in.txt', 'out.txt')],
        ...[open('gone', 'w'), close, remove('gone')],
      ],
      { engine },
    );
    expect(run().filter((result) => result !== FILE && result !== 0)).toEqual([]);
    expect([textOf('inner/été.txt'), textOf('out.txt')]).toEqual(['ONE two', 'input!']);
    expect(readdirSync(folder).sort()).toEqual(['inner', 'out.txt']);
  });
});

test.each([
  ['a missing file', [open('missing', 'r')], ENOENT],
  ['a folder', [open('inner', 'r')], EISDIR],
  ['writing what was opened for reading', [open('in.txt', 'r'), write('x')], EBADF],
  ['reading what was closed', [open('in.txt', 'r'), ['close', FILE], ['read', FILE, BUFFER, 1]], EBADF],
  ['too many files', new Array(65).fill(open('in.txt', 'r')), EMFILE],
  ['a command', [['system', 'true', 4]], ENOSYS],
])('%s gives its error number', (_, calls, errorNumber) => {
  expect(
    prepare([...calls, ['errno']])
      .run()
      .at(-1),
  ).toBe(errorNumber);
});

test.each(['../secret', 'inner/../../secret', scratch('secret'), 'link', 'up/secret', 'dangling', 'up/new'])(
  'nothing outside the folder is reached by the name %s',
  (name) => {
    scratch('secret', 'kept');
    const calls = [open(name, 'r'), open(name, 'w'), remove(name), rename(name, 'taken'), rename('in.txt', name)];
    const { run, folder } = prepare(calls.flatMap((call) => [call, ['errno']]));
    for (const [link, target] of Object.entries({ link: 'secret', up: '', dangling: 'new' }))
      symlinkSync(scratch(target), `${folder}/${link}`);
    expect(run()).toEqual(calls.flatMap(() => [-1, EACCES]));
    expect([readFileSync(scratch('secret'), 'utf8'), existsSync(scratch('new'))]).toEqual(['kept', false]);
  },
);

describe('under the debugger', () => {
  const CALLS = [open('in.txt', 'a'), write('!'), write('?'), rename('in.txt', 'out.txt')];

  test('going back and on again changes no file twice, and gives the same results', () => {
    const { machine, results, textOf } = prepare(CALLS, { reversible: true });
    const session = new Debugger(machine);
    finish(session.continue());
    finish(runToCycle(session, 0));
    expect(results()).toEqual([0, 0, 0, 0]);
    finish(session.continue());
    expect([results(), textOf('out.txt')]).toEqual([[FILE, 0, 0, 0], 'input!?']);
  });

  test('after an edit in the past, the calls are made again', () => {
    const { machine, textOf } = prepare(CALLS.slice(0, 3), { reversible: true });
    const session = new Debugger(machine);
    finish(session.continue());
    finish(runToCycle(session, 0));
    session.writeRegister(31, 1);
    finish(session.continue());
    expect(textOf('in.txt')).toBe('input!?!?');
  });

  test('the Pipeline view looks ahead without touching a file', () => {
    const { machine, folder, results } = prepare([remove('in.txt')], { reversible: true });
    const session = new Debugger(machine);
    finish(runToCycle(session, 5));
    expect(pipelineAround(session).rows.length).toBeGreaterThan(8);
    expect(existsSync(`${folder}/in.txt`)).toBe(true);
    finish(session.continue());
    expect([results(), existsSync(`${folder}/in.txt`)]).toEqual([[0], false]);
  });
});

describe('the user allows the folder', () => {
  mkdirSync(scratch('program'));
  const program = scratch('program/main.s', sourceOf([open('made', 'w'), open('made', 'w')]));
  const cwd = scratch('program');

  test('or else one warning says how', () => {
    const { stderr } = hartbeat(['run', program], { cwd });
    expect(stderr.match(/asked for the file "made" .*--semihosting-folder/g)).toHaveLength(1);
    expect(readdirSync(cwd)).toEqual(['main.s']);
  });

  test('with an option or a launch setting', async () => {
    for (const name of ['a', 'b']) mkdirSync(`${cwd}/${name}`);
    hartbeat(['run', program, '--semihosting-folder', 'a'], { cwd });
    await (await launch(program, { cwd, semihostingFolder: 'b' })).go('configurationDone');
    expect(['a', 'b'].map((name) => readdirSync(`${cwd}/${name}`))).toEqual([['made'], ['made']]);
    expect(hartbeat(['run', program, '--semihosting-folder', 'c'], { cwd }).stderr).toContain('c: ');
  });

  test('which hartbeat.json cannot do', () => {
    scratch('program/hartbeat.json', '{ "semihostingFolder": "." }');
    expect(hartbeat(['run', program], { cwd }).stderr).toContain('there is no setting "semihostingFolder"');
  });
});
