/** The platform-level interrupt controller (RISC-V PLIC specification). Each hart has `contexts`: machine mode, then supervisor mode. */

import { defineDevice } from '../../board/device-model';
import { bitsIn, catchingUp, declareRegisters, eachBit, type RegisterSpec } from '../../board/registers';
import { lowestBit } from '../../support/bit-sets';
import { whole } from '../../support/schema';

const PENDING = 0x1000;
const ENABLE = 0x2000;
const THRESHOLD = 0x200000;
const EXTERNAL_INTERRUPTS = [11, 9];
const PRIORITY = { priority: [[2, 0], '0 never interrupts, and 7 is the most urgent.'] } as const;

export const PLIC = defineDevice({
  description: 'Platform-level interrupt controller',
  size: 0x4000000,
  lastInterruptLine: ({ sources }) => sources,
  treeBinding: {
    name: 'plic',
    properties: ({ options: { sources, contexts }, toEachHart }) => ({
      compatible: ['sifive,plic-1.0.0', 'riscv,plic0'],
      'interrupt-controller': [],
      '#address-cells': [0],
      '#interrupt-cells': [1],
      'interrupts-extended': toEachHart(...EXTERNAL_INTERRUPTS.slice(0, contexts)),
      'riscv,ndev': [sources],
    }),
  },
  options: {
    sources: { ...whole(1, 1023, 'Its interrupt lines.'), default: 31 },
    contexts: { ...whole(1, 16, 'Its sets of enable bits for each hart.'), default: 1 },
  },
  create({ clock, harts, options: { sources, contexts } }) {
    const words = Array.from({ length: (sources >> 5) + 1 }, (_, word) => word);
    /** Sets of sources, a word at a time: those whose line is high, that are pending, that are being served, and that any context has enabled. */
    const none = words.map(() => 0);
    const state = { levels: none, pending: none, claimed: none, enabled: none };
    const has = (set: readonly number[], source: number): boolean => bitsIn(set[source >> 5], source & 31) === 1;
    const numbers = Array.from({ length: contexts * harts.length }, (_, context) => context);
    const enables = numbers.map((context) => words.map((word) => named(`ENABLE${word}`, context)));
    const thresholds = numbers.map((context) => named('THRESHOLD', context));
    const change = (set: keyof typeof state, source: number, isIn: boolean): void => {
      const [word, bit] = [source >> 5, 1 << (source & 31)];
      state[set] = state[set].with(word, isIn ? state[set][word] | bit : state[set][word] & ~bit);
    };

    /** The pending source with the highest priority above `threshold`, and of equals the lowest. A claim has none. */
    const best = (context: number, threshold = 0): number => {
      let [found, highest] = [0, threshold];
      for (const word of words) {
        for (let rest = state.pending[word] & kept[enables[context][word]]; rest !== 0; rest &= rest - 1) {
          const source = 32 * word + lowestBit(rest);
          if (kept[`PRIORITY${source}`] > highest) [found, highest] = [source, kept[`PRIORITY${source}`]];
        }
      }
      return found;
    };
    const refresh = (): void => {
      // A gateway passes on a request only when the last has been completed.
      state.pending = words.map((word) => state.pending[word] | (state.levels[word] & ~state.claimed[word]));
      for (const [id, hart] of harts.entries()) {
        for (const [index, interrupt] of EXTERNAL_INTERRUPTS.slice(0, contexts).entries()) {
          const context = id * contexts + index;
          hart.setPending(interrupt, best(context, kept[thresholds[context]]) !== 0);
        }
      }
    };
    const claim = (context: number): void => {
      const source = best(context);
      change('pending', source, false);
      change('claimed', source, source !== 0);
      refresh();
    };

    const specs: Record<string, RegisterSpec> = {};
    for (let source = 1; source <= sources; source++) {
      specs[`PRIORITY${source}`] = {
        offset: 4 * source,
        description: `The priority of source ${source}.`,
        fields: PRIORITY,
      };
    }
    // There is no source 0.
    const bitsOf = words.map((word) =>
      eachBit('source', Math.min(32, sources + 1 - 32 * word), 32 * word, Number(word === 0)),
    );
    for (const word of words) {
      specs[`PENDING${word}`] = {
        offset: PENDING + 4 * word,
        description: 'The sources that wait to be claimed.',
        access: 'read-only',
        fields: bitsOf[word],
        read: () => state.pending[word],
        steadyUntil: () => clock.nextDeferred,
      };
    }
    for (const context of numbers) {
      for (const word of words) {
        const offset = ENABLE + 0x80 * context + 4 * word;
        specs[enables[context][word]] = {
          offset,
          description: 'The sources that may interrupt.',
          fields: bitsOf[word],
        };
      }
      const offset = THRESHOLD + 0x1000 * context;
      specs[thresholds[context]] = {
        offset,
        description: 'Only a higher priority interrupts.',
        fields: PRIORITY,
      };
      specs[named('CLAIM', context)] = {
        offset: offset + 4,
        description: 'A read claims the most urgent source. Writing its number back completes it, if it is enabled.',
        read: () => best(context),
        afterRead: () => claim(context),
        steadyUntil: () => (best(context) === 0 ? Infinity : 0),
        write(source) {
          const isEnabled = source <= sources && bitsIn(kept[enables[context][source >> 5]], source & 31);
          if (isEnabled) change('claimed', source, false);
        },
      };
    }
    const { kept, registers } = declareRegisters(specs, () => {
      const enabled = words.map((word) => enables.reduce((all, names) => all | kept[names[word]], 0));
      if (words.some((word) => enabled[word] !== state.enabled[word])) clock.reviewDeferrals();
      state.enabled = enabled;
      refresh();
    });
    return {
      registers: catchingUp(clock, registers),
      states: [state, kept],
      refresh,
      nextSource: (id, isSupervisor) => best(id * contexts + Number(isSupervisor && contexts > 1)),
      setInterrupt(line, level) {
        if (line < 1 || line > sources) return;
        change('levels', line, level);
        if (level && !has(state.pending, line) && !has(state.claimed, line)) refresh();
      },
      ignoresInterrupt: (line) => line > sources || !has(state.enabled, line),
    };
  },
});

function named(name: string, context: number): string {
  return context === 0 ? name : `${name}_CONTEXT${context}`;
}
