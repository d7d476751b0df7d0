/**
 * Members that the release had behind `Machine.system`, and that now belong to other objects. They were never meant to be public,
 * and keep working for the programs that found them. Our own code uses none.
 */

import { Bus } from './board/bus';
import type { Signal } from './board/signals';
import { Engine } from './engine/engine';
import type { Executors } from './engine/executors';
import type { ShadowMemory } from './engine/memory/shadow-memory';
import type { Trap } from './hart/causes';
import { Hart } from './hart/hart';
import type { HartHost } from './host/hart-host';
import type { Processor } from './machine/processor';
import { type System, systemOf } from './machine/system';

declare module './board/bus' {
  interface Bus {
    /** @deprecated Use `System.reboot`, or a device's `reset`. */
    reset(): void;
    /** @deprecated Use `System.signals`. */
    readonly lines: ReadonlyMap<number, Signal>;
    /** @deprecated Read the interrupt controller's register with `peek`. */
    nextSource(hartId: number, isSupervisor: boolean): number;
    /** @deprecated Give a device an `interrupt`. */
    setInterrupt(line: number, level: boolean): void;
    /** @deprecated Look at each device's `window`. */
    readonly hasWindows: boolean;
  }
}

declare module './engine/engine' {
  interface Engine {
    /** @deprecated A profile has the misses. */
    readonly caches: Executors['caches'];
    /** @deprecated Use the option `checkFenceI`. */
    readonly staleCode: Executors['staleCode'];
    /** @deprecated It belongs to the engine. */
    readonly guards: ShadowMemory;
    /** @deprecated A profile has the events. */
    readonly ledger: Processor['ledger'];
    /** @deprecated Use the option `dialect`. */
    readonly services: HartHost['services'];
    /** @deprecated Use the option `semihostingFolder`. */
    readonly semihosting: HartHost['semihosting'];
    /** @deprecated It belongs to the debugger. */
    readonly savedSize: number;
    /** @deprecated `setWaitStates` of a device's memory does this. */
    retime(): void;
    /** @deprecated Use `System.reboot`. */
    reset(): void;
  }
}

declare module './hart/hart' {
  interface Hart {
    /** @deprecated Read `mip` and `mie`. */
    readonly hasEnabledInterruptPending: boolean;
    /** @deprecated Read `mip` and `mie`. */
    interruptToTake(): number | undefined;
    /** @deprecated Read `mtvec`. */
    hasHandlerFor(trap: Trap): boolean;
    /** @deprecated Read `mtvec`. */
    handlerOf(trap: Trap): number;
    /** @deprecated Use `setPending`. */
    enterTrap(trap: Trap): void;
    /** @deprecated It is what `mret` does. */
    leaveTrap(): number;
    /** @deprecated It is what `sret` does. */
    leaveSupervisorTrap(): number;
  }
}

/** Each function gives the member's value for one object. */
function forward<Owner>(prototype: Owner, members: { [Key in keyof Owner]?: (owner: Owner) => Owner[Key] }): void {
  for (const [name, read] of Object.entries(members) as [string, (owner: Owner) => unknown][]) {
    const get = function (this: Owner): unknown {
      return read(this);
    };
    Object.defineProperty(prototype, name, { get, configurable: true });
  }
}

const circuitOf = (bus: Bus): System['circuit'] => systemOf(bus).circuit;
const processorOf = (engine: Engine): Processor =>
  systemOf(engine).processors.find((each) => each.engine === engine) as Processor;

forward(Bus.prototype, {
  reset: (bus) => () => circuitOf(bus).resets.resetChip('watchdog'),
  lines: (bus) => new Map(Array.from(circuitOf(bus).interrupts.byNumber, ([line, [first]]) => [line, first])),
  nextSource: (bus) => (hartId, isSupervisor) => circuitOf(bus).interrupts.nextSource(hartId, isSupervisor),
  setInterrupt: (bus) => (line, level) => circuitOf(bus).interrupts.deliver(line, level),
  hasWindows: ({ devices }) => devices.some(({ device }) => device.window),
});

forward(Engine.prototype, {
  caches: ({ executors }) => executors.caches,
  staleCode: ({ executors }) => executors.staleCode,
  guards: ({ shadow }) => shadow,
  ledger: (engine) => processorOf(engine).ledger,
  services: (engine) => processorOf(engine).host.services,
  semihosting: (engine) => processorOf(engine).host.semihosting,
  savedSize: (engine) => processorOf(engine).savedSize,
  retime: (engine) => () => engine.executors.retime(),
  reset: (engine) => () => engine.executors.reset(),
});

forward(Hart.prototype, {
  hasEnabledInterruptPending: ({ interrupts }) => interrupts.wakesAt < Infinity,
  interruptToTake: (hart) => () => hart.interrupts.due()?.code,
  hasHandlerFor: (hart) => (trap) => hart.interrupts.hasHandlerFor(trap),
  handlerOf: (hart) => (trap) => hart.interrupts.handlerOf(trap),
  enterTrap: (hart) => (trap) => void hart.interrupts.enter(trap),
  leaveTrap: (hart) => () => hart.interrupts.leave('machine'),
  leaveSupervisorTrap: (hart) => () => hart.interrupts.leave('supervisor'),
});
