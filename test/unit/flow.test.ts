import { expect, test } from 'vitest';
import { analyseFlow } from '../../simulator/flow/analyse';
import { assembled, describeProblems } from '../support/assembly';

/** Lines are divided by `|`. */
const findings = (source) => describeProblems(analyseFlow(assembled(source.replace(/\s*\|\s*/g, '\n'))));
const ENTER = 'addi sp, sp, -16; sw ra, 12(sp)';
const LEAVE = 'lw ra, 12(sp); addi sp, sp, 16; ret';

test.each([
  [
    'a temporary',
    'f: add a0, a0, t0 | ret',
    1,
    't0',
    /^t0 is read before it is set$/,
    ['1: f starts here, with nothing in t0'],
  ],
  [
    'on one path',
    'f: beqz a0, 1f | li t1, 1 | 1: mv a0, t1 | ret',
    3,
    't1',
    /before it is set on one path/,
    ['1: f starts here, with nothing in t1', '1: this branch is taken'],
  ],
  [
    'an s register that was only saved',
    `f: ${ENTER}; sw s0, 8(sp) | add s0, s0, a0 | lw s0, 8(sp); ${LEAVE}`,
    2,
    's0',
    /before it is set/,
  ],
  ['a stored value', 'f: sw t2, 0(a0) | ret', 1, 't2', /before it is set/],
  ['sp on a bare board', '_start: addi sp, sp, -16 | 1: j 1b', 1, 'sp', /before it is set/],
  [
    'a temporary after a call',
    `f: ${ENTER} | li t0, 1 | call g | add a0, a0, t0 | ${LEAVE} | g: ret`,
    4,
    't0',
    /^t0 is read after the call of g/,
    ['3: this call may change t0'],
  ],
  ['an argument after a call', `f: ${ENTER} | call elsewhere | add a0, a0, a2 | ${LEAVE}`, 3, 'a2', /after the call/],
  [
    'a counter around a call',
    `f: ${ENTER}; li t3, 9 | 1: jalr a0 | addi t3, t3, -1 | bnez t3, 1b | ${LEAVE}`,
    3,
    't3',
    /after a call/,
  ],
  [
    'ra by a call',
    'f: beqz a0, 1f | jal g | 1: ret | g: ret',
    3,
    'ret',
    /^ra no longer holds the return address of f/,
    ['2: this call overwrites ra', '3: f ends here'],
  ],
  ['ra before a tail call', 'f: call g | tail h', 2, 'tail h', /^ra no longer/],
  [
    'ra from the wrong slot',
    `f: ${ENTER} | call g | lw ra, 8(sp); addi sp, sp, 16 | ret`,
    4,
    'ret',
    /where it was saved/,
  ],
  ['ra under another store', `f: ${ENTER} | sw a0, 12(sp) | call g | ${LEAVE}`, 4, 'ret', /^ra no longer/],
  ['ra below the stack', 'f: sw ra, -4(sp) | call g | lw ra, -4(sp) | ret', 4, 'ret', /^ra no longer/],
  ['an s register that is not saved', 'f: lw s1, 0(a0) | mv a0, s1 | ret', 1, 's1', /^f loses its caller's s1/],
  [
    'an s register on one path',
    'f: addi sp, sp, -16; sw s2, 0(sp) | li s2, 1 | beqz a0, 1f | lw s2, 0(sp) | 1: addi sp, sp, 16 | ret',
    2,
    's2',
    /loses its caller's s2/,
    ['2: this overwrites s2', '3: this branch is taken', '6: f ends here'],
  ],
  [
    'the stack on one path',
    'f: | addi sp, sp, -16 | beqz a0, 1f | addi sp, sp, 16 | 1: ret',
    5,
    'ret',
    /^the stack is unbalanced: f ends with sp 16 bytes below/,
    ['1: f starts here', '2: sp goes down by 16', '3: this branch is taken'],
  ],
  ['the stack by too much', `main: ${ENTER} | lw ra, 12(sp); addi sp, sp, 20 | ret`, 3, 'ret', /4 bytes above/],
  [
    'the stack in a loop',
    'f: addi sp, sp, -4 | addi a0, a0, -1 | bnez a0, f | addi sp, sp, 4 | ret',
    5,
    'ret',
    /unbalanced/,
  ],
  [
    'the stack in a case of a switch',
    `f: ${ENTER} | la t0, table; lw t0, (t0); jr t0 | one: ${LEAVE} | two: ret | .data | table: .word one, two`,
    4,
    'ret',
    /unbalanced/,
  ],
])('finds the fault: %s', (_, source, line, text, message, notes = undefined) => {
  const expected = { severity: 'warning', line, text, message: expect.stringMatching(message) };
  expect(findings(source)).toMatchObject([notes ? { ...expected, notes } : expected]);
});

test.each([
  [
    'recursion',
    `f: ${ENTER}; sw s0, 8(sp) | mv s0, a0; beqz a0, 1f; call f | add a0, a0, s0 | 1: lw s0, 8(sp); ${LEAVE}`,
  ],
  [
    'a frame pointer',
    `f: ${ENTER}; sw s0, 8(sp); addi s0, sp, 16 | sub sp, sp, a0; call g | addi sp, s0, -16; lw s0, 8(sp); ${LEAVE}`,
  ],
  ['a large frame', 'f: li t0, -5000; add sp, sp, t0 | li t0, 5000; add sp, sp, t0 | ret'],
  ['a frame size that is defined later', 'f: addi sp, sp, -N | addi sp, sp, 8 | ret | .equ N, 8'],
  [
    'pushing in one loop and popping in another',
    'f: mv t0, a0 | 1: addi sp, sp, -4; addi t0, t0, -1; bnez t0, 1b | 2: addi sp, sp, 4; addi a0, a0, -1; bnez a0, 2b | ret',
  ],
  ['ra kept in a register', 'f: mv t6, ra | mv ra, a0 | jr t6'],
  ['ra kept in a variable', 'f: sw ra, kept, t0 | call g | lw ra, kept | ret | .data | kept: .word 0'],
  [
    'a temporary saved around a call',
    `f: ${ENTER}; li t0, 1; sw t0, 0(sp) | call g | lw t0, 0(sp); mv a0, t0; ${LEAVE}`,
  ],
  ['a context switch', 'f: sw ra, 0(a0); sw sp, 4(a0); sw s0, 8(a0) | lw ra, 0(a1); lw sp, 4(a1); lw s0, 8(a1) | ret'],
  ['a trap handler', '.globl h | h: csrrw t0, mscratch, t0; sw t1, 0(t0) | mret'],
  ['an exit through a service', 'main: li s0, 1; jal f | li a7, 10; ecall | f: mv a0, s0; ret'],
  ['a jump to code that exits', `f: ${ENTER}; beqz a0, fail | ${LEAVE} | g: call fail | fail: li a7, 93; ecall`],
  ['a result in a register of its own choice', `f: ${ENTER} | jal g | mv a0, t0; ${LEAVE} | g: li t0, 1; ret`],
  ['a result in a1', `f: ${ENTER} | call g | add a0, a0, a1; ${LEAVE}`],
  ['a line that does not assemble yet', 'f: li t0 | mv a0, t0 | ret'],
])('is silent on %s', (_, source) => {
  expect(findings(source)).toEqual([]);
});

test('a comment above a function or inside it turns it off there, and the fix adds one', () => {
  const faulty = (name, inside = '') => `${name}: mv a0, t0 | ${inside} | ret`;
  const source = `# hartbeat: ignore flow | ${faulty('f')} | ${faulty('g')} | ${faulty('h', '// hartbeat: ignore flow')}`;
  expect(findings(source)).toMatchObject([{ line: 5, fixes: ['# hartbeat: ignore flow\n'] }]);
});

test('very many pushes, and very many branches to one label, are followed', () => {
  const pushes = 'addi sp, sp, -4; sw s0, 0(sp)\n'.repeat(20_000);
  expect(findings(`f: ${pushes} ret`)).toMatchObject([{ message: expect.stringMatching(/80,?000 bytes below/) }]);
  const branches = 'beqz a0, 1f\n'.repeat(50_000);
  expect(findings(`f: ${branches} 1: mv a0, t0; ret`)).toMatchObject([{ message: 't0 is read before it is set' }]);
});
