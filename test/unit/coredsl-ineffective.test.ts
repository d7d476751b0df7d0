import { expect, test } from 'vitest';
import { description, problemsIn } from '../support/custom';

const COPY = 'X[rd] = X[rs1];';
const withAttributes = (attributes) => description({ [`OP ${attributes}`]: COPY });
const withState = (state, behaviour = COPY) => description({ OP: behaviour }, { state });
const withFunctions = (functions) => description({ OP: COPY }, { functions });
const withBehaviour = (behaviour) => description({ OP: behaviour });
const edited = (from, to) => withBehaviour(COPY).replace(from, to);

test.each([
  ['', 'this file has no InstructionSet'],
  ['// InstructionSet XTest {}', 'this file has no InstructionSet'],
  [withAttributes('[[latency=3]]'), '5 warning: the attribute "latency" has no effect here'],
  [withAttributes('[[class=shift]]'), '5 warning: the attribute "class" has no effect here'],
  [withAttributes('[[enabled=0]]'), 'did you mean "enable"?'],
  [withAttributes('[[enable]]'), '"enable" has no effect without a value'],
  [withAttributes('[[cycles=2]] [[cycles=3]]'), '"cycles" is given twice'],
  [withAttributes('[[cycles=3]] [[pipelined(1, 2)]]'), 'takes only one value'],
  [withAttributes('[[expected_encoding_size=16]]'), 'the encoding has 32 bits, not 16'],
  [withFunctions('void f() [[cycles=3]] {}'), '3 warning: the attribute "cycles" has no effect here'],
  [withFunctions('int f(int a) { if (a) return 1; }'), 'f() can end with no return'],
  [withState('register int A [[read_only]];'), '2 warning: the attribute "read_only" has no effect without'],
  [withState('int A [[csr=0x800]] = 1;'), 'the attribute "csr" has no effect here'],
  [withState('LANES = 4;'), 'there is no parameter "LANES"'],
  [withState('RFS = 16;'), 'the core sets RFS to 32'],
  [withState('unsigned<4> N = 100;'), 'is narrowed to unsigned<4>'],
  [withState('int N = {1, 2};'), 'takes only the first'],
  [withState('register int V[2][2] = {{1}, {2}};'), 'give all 4'],
  [withState('register unsigned<64> R[32] [[is_main_reg]];'), 'own X, with 32 bits and not 64'],
  [withState('register unsigned<32> P [[is_pc]] = 0x100;'), 'its initial value has no effect'],
  [withState('register unsigned<32> X[32];'), 'only with [[is_main_reg]]'],
  [withState('const register int A = 1;', 'A = 2;'), '"A" is declared const'],
  [withBehaviour('X[rd] == X[rs1];'), 'nothing is done with the value'],
  [withBehaviour('raise(1, 7);'), 'never an interrupt'],
  [withBehaviour('switch (rd) { case 1: break; case 1: X[rd] = 1; }'), 'has case 1 twice'],
  [edited('encoding:', 'operands: signed<12> imm; encoding:'), 'the encoding has no field "imm"'],
  [edited('encoding:', 'operands: unsigned<3> rd; encoding:'), 'rd has the 5 bits that the encoding gives it'],
  [edited("7'b0000000", "2'd0 :: rd[4:0]"), 'these bits of rd are in the encoding twice'],
  [edited('XTest', 'Zicond'), '1 warning: Zicond is the name of a standard set'],
])('what has no effect gets a warning: %#', (text, warning) => {
  expect(problemsIn(text)).toEqual([expect.stringContaining(warning)]);
});

test.each([
  withAttributes('[[no_cont]] [[cond]] [[exclude=rd == 1]] [[exclude=rd == 2]] [[expected_encoding_size=32]]'),
  withAttributes('[[cycles=2]]').replace('instructions {', 'instructions [[cycles=3]] {'),
  withState('XLEN = 32; RFS = 32; int N; N = 3; register int A [[csr=0x800]] [[read_only]];'),
  withState('register unsigned<XLEN> X[32] [[is_main_reg]]; const int N = 1;', 'int N; N = 2; raise(0, 2);'),
  withFunctions('int f(int a) { switch (a) { case 1: return 2; default: return 3; } } int g() { while (1) return 1; }'),
])('what has its effect, or is a hint for other tools, gets none: %#', (text) => {
  expect(problemsIn(text)).toEqual([]);
});
