import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import { Debugger, enterCallsUpTo, evaluate, evaluatorAtHits, formatValue, localsOf, orProblem } from '../../simulator/debug';
import { boot, finish, fixture } from '../support/run';

describe('an expression that is compiled once for an address', () => {
  const ALWAYS = ['$a0 + $sp', '$cycles', '$pc', '$mstatus', '$fa0', 'a0', '*(int *)$sp', 'main', 'nothing', '1 +'];

  test.each([
    ['calls', {}],
    ['values', {}],
    ['values-optimised', {}],
    ['classes', {}],
    ['floats', { core: 'application' }],
    ['ticking', {}],
    ['harts', { core: 'application', harts: 2 }],
  ])('gives what a fresh evaluation does, all through %s', (name, options) => {
    const { machine } = boot(Firmware.read(fixture(`programs/${name}.elf`)), { reversible: true, ...options });
    const session = new Debugger(machine);
    const shown = (run) => orProblem(session, () => formatValue(session, run().value, undefined));
    const compiled = new Map();
    const visits = new Map();
    for (let step = 0; step < 20_000 && finish(session.advance()).reason === 'step'; step++) {
      machine.hartId = step % machine.harts;
      const place = `${machine.hartId} ${machine.pc}`;
      visits.set(place, (visits.get(place) ?? 0) + 1);
      if (![1, 2, 5, 20].includes(visits.get(place))) continue;
      const locals = localsOf(enterCallsUpTo(session, [])).map((local) => local.name);
      const texts = [...ALWAYS, ...locals.flatMap((local) => [local, `&${local}`, `${local}[1]`, `${local} - 1 < 3`])];
      for (const text of texts) if (!compiled.has(text)) compiled.set(text, evaluatorAtHits(session, text, []));
      const fresh = texts.map((text) => shown(() => evaluate(enterCallsUpTo(session, []), text)));
      expect(texts.map((text) => shown(compiled.get(text)))).toEqual(fresh);
    }
    expect(Math.max(...visits.values())).toBeGreaterThan(1);
  });
});

