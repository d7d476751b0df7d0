/** Emits the repetition of a read that `SteadyReads` has remembered. The registers have to be in memory. */

import type { Hart } from '../../../hart/hart';
import type { PlainAccess } from '../analysis/plain-access';
import { FUEL_SHIFT } from '../runtime/fuel';
import { SteadyField } from '../runtime/steady-reads';
import type { Code, Label, Local } from '../wasm/code';

export interface SteadyReadSite {
  readonly hart: Hart;
  readonly fuel: Local;
  readonly outcome: number;
  readonly slot: number;
}

/** Branches to `done` if the slot has served. */
export function emitSteadyRead(code: Code, { base, data }: PlainAccess, site: SteadyReadSite, done: Label): void {
  const { hart, fuel, outcome, slot } = site;
  const push = (field: number): Code => code.i32(0).load(4, slot + field);
  const pushCyclesLeft = (): Code => code.get(fuel).i64(FUEL_SHIFT).op('i64', 'shr_s').convert('i64', 'i32');
  const fails = {};
  code.block(fails);
  push(SteadyField.owner).i32(outcome).op('i32', 'ne').brIf(fails);
  if (base !== 0) push(SteadyField.base).i32(0).load(4, hart.registerOffset(base)).op('i32', 'ne').brIf(fails);
  push(SteadyField.least);
  pushCyclesLeft().op('i32', 'ge_s').brIf(fails);
  if (data !== 0) {
    code.i32(0);
    push(SteadyField.origin);
    pushCyclesLeft().op('i32', 'sub');
    push(SteadyField.period).op('i32', 'div_u');
    push(SteadyField.value).op('i32', 'add').store(4, hart.registerOffset(data));
  }
  code.br(done).end();
}
