/** What a core's timing model says of a straight run of instructions, with no run of the program. */

import type { Predecoded } from '../engine/predecoded';
import { setOf } from '../flow/effects';
import type { TimingModel, Token } from '../timing/model';
import { asCustom } from '../timing/repriced';
import type { Block } from './blocks';
import type { Group } from './groups';

/** A shift by a register is taken to be by this much. */
const USUAL_OPERAND = 8;

/** The cycles of each, with its wait. No branch is taken. */
export function cyclesOfEach(
  timing: TimingModel,
  tokens: readonly (Token & Partial<Pick<Predecoded, 'behaviour'>>)[],
): number[] {
  let state = timing.afterJump;
  return tokens.map((token) => {
    const timed = token.custom ? undefined : token.behaviour?.timedOperand;
    const operand = timed?.kind === 'constant' ? Number(timed.value) : timed ? USUAL_OPERAND : 0;
    const issued = timing.issue(state, token);
    const done = timing.execute(issued.state, token, token.class.startsWith('jump'), operand);
    state = done.state;
    return issued.cycles + done.cycles;
  });
}

export const sumOf = (numbers: readonly number[]): number => numbers.reduce((sum, each) => sum + each, 0);

/** For one run of a block, with an instruction of so many cycles in the place of the last member of each group. */
export function savingIn(
  timing: TimingModel,
  { instructions }: Block,
  groups: readonly Group[],
  cycles: number,
): { saved: number; ofFused: number } {
  const tokens: (Token | undefined)[] = [...instructions];
  const fused = new Set<Token>();
  for (const { members, inputs } of groups) {
    for (const { index } of members) tokens[index] = undefined;
    const { index, instruction } = members[members.length - 1];
    tokens[index] = asCustom(instruction, cycles, setOf(inputs.map(({ register }) => register)));
    fused.add(tokens[index]);
  }
  const kept = tokens.filter((token) => token !== undefined);
  const after = cyclesOfEach(timing, kept);
  return {
    saved: sumOf(cyclesOfEach(timing, instructions)) - sumOf(after),
    ofFused: sumOf(after.filter((_, index) => fused.has(kept[index]))),
  };
}
