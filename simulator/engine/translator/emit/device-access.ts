/** Emits the accesses to a device that need no call: a read that `SteadyReads` has remembered, and a write that is queued. The registers have to be in memory. */

import type { Hart } from '../../../hart/hart';
import type { PlainAccess } from '../analysis/plain-access';
import { cyclesLeft, FUEL_SHIFT } from '../runtime/fuel';
import { MOST_QUEUED_BYTES, QUEUED_WRITE_BYTES, QueueField } from '../runtime/queued-writes';
import { keyOfCsr, kindOfRead, SLOT_SHIFT, STEADY_SLOTS, SteadyField } from '../runtime/steady-reads';
import type { Code, Label, Local } from '../wasm/code';

export interface SteadyReadSite {
  readonly hart: Hart;
  readonly fuel: Local;
  /** The fuel that has been used but not subtracted. */
  readonly owed: number;
  readonly waitStates: number;
  readonly slotsOffset: number;
  /** Present if the read is that of an idle loop. */
  readonly idle: IdleRead | undefined;
}

export interface IdleRead {
  /** Holds `name` while nothing has happened since this read but the loop's usual round. */
  readonly mark: Local;
  readonly name: number;
  /** The fuel of a round. */
  readonly cost: number;
  /** The cycles that have to be left, to reach the next check of the fuel. */
  readonly reserve: number;
  /** Emits what counts the rounds in a local for the profile. */
  count(rounds: Local): void;
}

/** The slot of an access, once it is known to be for its kind and its address. */
interface FoundSlot {
  readonly address: Local;
  readonly slot: Local;
  push(field: number): Code;
  pushCyclesLeft(): Code;
}

function emitFindSlot(code: Code, access: PlainAccess, site: SteadyReadSite, fails: Label): FoundSlot {
  const { hart, fuel, owed, waitStates, slotsOffset } = site;
  const { kind, base, offset } = access;
  const [address, slot] = [code.local('i32'), code.local('i32')];
  const push = (field: number): Code => code.get(slot).load(4, slotsOffset + field);
  const pushCyclesLeft = (): Code =>
    code.get(fuel).i64(owed).op('i64', 'sub').i64(FUEL_SHIFT).op('i64', 'shr_s').convert('i64', 'i32');
  code.i32(kind === 'csr' ? keyOfCsr(offset) : offset);
  if (base !== 0) code.i32(0).load(4, hart.registerOffset(base)).op('i32', 'add');
  code.tee(address).i32(SLOT_SHIFT - 2);
  code.op('i32', 'shl').i32((STEADY_SLOTS - 1) << SLOT_SHIFT);
  code.op('i32', 'and').set(slot);
  push(SteadyField.kind).i32(kindOfRead(access, waitStates)).op('i32', 'ne').brIf(fails);
  push(SteadyField.address).get(address).op('i32', 'ne').brIf(fails);
  return { address, slot, push, pushCyclesLeft };
}

/** Branches to `done` if the write has been queued. */
export function emitQueuedWrite(
  code: Code,
  access: PlainAccess,
  site: SteadyReadSite,
  queue: number,
  done: Label,
): void {
  const [value, used] = [code.local('i32'), code.local('i32')];
  const fails = {};
  code.block(fails);
  const { address, slot, push, pushCyclesLeft } = emitFindSlot(code, access, site, fails);
  push(SteadyField.queuesWrites).op('i32', 'eqz').brIf(fails);
  code.i32(0).load(4, site.hart.registerOffset(access.data)).tee(value);
  push(SteadyField.value).op('i32', 'xor');
  push(SteadyField.loudBits).op('i32', 'and').brIf(fails);
  code
    .i32(0)
    .load(4, queue + QueueField.used)
    .tee(used)
    .i32(MOST_QUEUED_BYTES)
    .op('i32', 'eq')
    .brIf(fails);
  code.get(used);
  pushCyclesLeft().store(4, queue + QueueField.left);
  code
    .get(used)
    .get(address)
    .store(4, queue + QueueField.address);
  code
    .get(used)
    .get(value)
    .store(4, queue + QueueField.value);
  code
    .i32(0)
    .get(used)
    .i32(QUEUED_WRITE_BYTES)
    .op('i32', 'add')
    .store(4, queue + QueueField.used);
  code
    .get(slot)
    .get(value)
    .store(4, site.slotsOffset + SteadyField.value);
  code.br(done).end();
}

/** Branches to `done` if a slot has served. */
export function emitSteadyRead(code: Code, access: PlainAccess, site: SteadyReadSite, done: Label): void {
  const { hart, fuel, idle } = site;
  const { data } = access;
  const value = code.local('i32');
  const fails = {};
  code.block(fails);
  const { push, pushCyclesLeft } = emitFindSlot(code, access, site, fails);
  push(SteadyField.least);
  pushCyclesLeft().op('i32', 'ge_s').brIf(fails);
  if (data !== 0) {
    push(SteadyField.value).set(value);
    push(SteadyField.period).if();
    push(SteadyField.origin);
    pushCyclesLeft().op('i32', 'sub');
    push(SteadyField.period).op('i32', 'div_u').get(value).op('i32', 'add').set(value).end();
    code.i32(0).get(value).store(4, hart.registerOffset(data));
  }
  if (idle) {
    code.get(idle.mark).i32(idle.name).op('i32', 'eq');
    push(SteadyField.period).op('i32', 'eqz').op('i32', 'and').if();
    pushCyclesLeft();
    push(SteadyField.least);
    emitSkip(code, idle, fuel);
    code.end().i32(idle.name).set(idle.mark);
  }
  code.br(done).end();
  if (idle) code.i32(0).set(idle.mark);
}

/** Pops the cycles that are left and the fewest at which the read holds, and skips the whole rounds between them. */
function emitSkip(code: Code, { cost, reserve, count }: IdleRead, fuel: Local): void {
  const [least, spare, rounds] = [code.local('i32'), code.local('i32'), code.local('i64')];
  code.tee(least).i32(reserve).get(least).i32(reserve).op('i32', 'ge_s').select();
  code.op('i32', 'sub').i32(1).op('i32', 'sub').tee(spare).i32(cyclesLeft(cost)).op('i32', 'ge_s').if();
  code.get(spare).i32(cyclesLeft(cost)).op('i32', 'div_u').convert('i32', 'i64').set(rounds);
  code.get(fuel).get(rounds).i64(cost).op('i64', 'mul').op('i64', 'sub').set(fuel);
  count(rounds);
  code.end();
}
