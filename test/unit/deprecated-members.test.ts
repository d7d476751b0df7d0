import { expect, test } from 'vitest';
import { bootSource, enableSource, FE310, store } from '../support/devices';

test('what the release had behind machine.system still works', () => {
  const { machine, toBreak } = bootSource(`${enableSource(9)} ${store(FE310.CLINT, 1)} ebreak`, { core: 'fe310' });
  toBreak();
  const { bus, engine, hart } = machine.system;
  expect([bus.lines.get(3).name, bus.hasWindows, hart.hasEnabledInterruptPending]).toEqual(['UART0.irq', false, false]);
  expect([engine.caches.instructions.fills > 0, engine.services.isEnd(0), engine.ledger]).toEqual([
    true,
    false,
    undefined,
  ]);

  bus.setInterrupt(9, true);
  expect([bus.nextSource(0, false), hart.hasEnabledInterruptPending, hart.interruptToTake()]).toEqual([
    9,
    true,
    undefined,
  ]);

  const [{ pc }, trap] = [hart, { isInterrupt: true, code: 11, value: 0 }];
  hart.enterTrap(trap);
  expect([hart.pc, hart.hasHandlerFor(trap), hart.leaveTrap()]).toEqual([hart.handlerOf(trap), false, pc]);

  bus.reset();
  expect([...bus.peek(FE310.CLINT, 1)]).toEqual([0]);
});
