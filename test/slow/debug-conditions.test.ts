import { describe, expect, test } from 'vitest';
import { Firmware } from '../../simulator';
import {
  Debugger,
  enterCallsUpTo,
  evaluate,
  evaluatorAtHits,
  formatValue,
  localsOf,
  orProblem,
} from '../../simulator/debug';
import { seeded, seeds } from '../support/random';
import { randomCondition } from '../support/random-conditions';
import { boot, finish, fixture } from '../support/run';

const VALUES = ['sink', 'counter', 'origin.y', 'control.offset', 'first.next->key', 'matrix[1][2]', 'ratio', 'large'];
/** Each with its machine and some of its globals. */
const PROGRAMS = [
  ['calls', {}, ['square', '&__stack_top']],
  ['values', {}, VALUES],
  ['values-optimised', { core: 'hazard3' }, VALUES],
  ['classes', {}, ['sink', 'geometry::instances', 'hidden', 'side']],
  ['floats', { core: 'application' }, ['main']],
  ['ticking', {}, ['ticks']],
  ['harts', { core: 'application', harts: 2, turn: 200 }, ['total', 'counts[1]', '*count']],
];

function debug(name, options) {
  const { machine } = boot(Firmware.read(fixture(`programs/${name}.elf`)), { reversible: true, ...options });
  const session = new Debugger(machine);
  const frame = () => enterCallsUpTo(session, []);
  const shown = (run) => orProblem(session, () => formatValue(session, run().value, undefined));
  return {
    machine,
    session,
    locals: () => localsOf(frame()).map((local) => local.name),
    shown,
    afresh(texts) {
      const fresh = frame();
      return texts.map((text) => [text, shown(() => evaluate(fresh, text))]);
    },
  };
}

describe.each(PROGRAMS)('in %s, an expression that is compiled once', (name, options, globals) => {
  const ALWAYS = ['$a0 + $sp', '$cycles', '$pc', '$mstatus', '$fa0', 'a0', '*(int *)$sp', 'main', 'nothing', '1 +'];

  test('gives what a fresh evaluation does at every instruction', () => {
    const { machine, session, locals, afresh, shown } = debug(name, options);
    const compiled = new Map();
    const visits = new Map();
    for (let step = 0; step < 1200 && finish(session.advance()).reason === 'step'; step++) {
      machine.hartId = step % machine.harts;
      const place = `${machine.hartId} ${machine.pc}`;
      visits.set(place, (visits.get(place) ?? 0) + 1);
      if (![1, 2, 5].includes(visits.get(place))) continue;
      const { pick } = seeded(machine.pc);
      const texts = [pick(ALWAYS), ...locals().map((local) => pick([local, local, `&${local}`, `${local}[1]`]))];
      for (const text of texts) if (!compiled.has(text)) compiled.set(text, evaluatorAtHits(session, text, []));
      expect(texts.map((text) => [text, shown(compiled.get(text))])).toEqual(afresh(texts));
    }
    expect(Math.max(...visits.values())).toBeGreaterThan(1);
  });

  test.each(seeds(2))('seed %i: gives, without stopping, what a fresh evaluation does at a stop', (seed) => {
    const limits = { maxCycles: 2000 };
    const [stopping, passing] = [{ engine: 'interpreter' }, { translateAfter: 2 }].map((engine) =>
      debug(name, { ...options, ...engine }),
    );
    const random = seeded(seed);
    const code = Array.from({ length: 1024 }, (_, index) => 0x80000000 + 2 * index);
    const addresses = code.filter(() => random.below(5) === 0);
    const placeOf = ({ machine }) => [machine.system.moment, machine.hartId, machine.pc];

    const texts = new Map();
    const expected = [];
    stopping.session.triggers.add({ addresses });
    for (let motion = stopping.session.start(limits); finish(motion).reason === 'breakpoint'; ) {
      const { pc } = stopping.machine;
      const make = () => randomCondition(random, [...globals, ...stopping.locals()]);
      if (!texts.has(pc)) texts.set(pc, Array.from({ length: 6 }, make));
      expected.push([placeOf(stopping), stopping.afresh(texts.get(pc))]);
      motion = stopping.session.continue(limits);
    }

    const found = [];
    for (const [address, all] of texts) {
      const compiled = all.map((text) => evaluatorAtHits(passing.session, text, []));
      const record = () => {
        found.push([placeOf(passing), all.map((text, index) => [text, passing.shown(compiled[index])])]);
        return false;
      };
      passing.session.triggers.add({ addresses: [address], test: record });
    }
    finish(passing.session.start(limits));
    expect(found).toEqual(expected);
    const results = expected.flatMap(([, pairs]) => pairs.map(([, result]) => result));
    expect(results.filter((result) => !result.startsWith('<')).length).toBeGreaterThan(30);
  });
});
