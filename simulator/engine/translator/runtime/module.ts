/**
 * Wraps a translation unit's function in a module and instantiates it. Each module has a small table of its own for its
 * callees, so that linking and unlinking a unit changes only the tables of its callers.
 */

import type { LinearMemory } from '../../../support/linear-memory';
import type { Kernel } from '../float/kernels';
import { Code, type ValueType } from '../wasm/code';
import { enableFeature } from '../wasm/features';
import { encodeModule, type ModuleParts, type Signature } from '../wasm/module';
import { Index, NOT_TRANSLATED, Slot, Type } from './handover';

/** Guest calls nest this deep on the host's stack before they unwind. */
export const CALL_DEPTH = 200;

/** An address or an outcome: on RV64 a BigInt, and else a signed word. */
export type Word = number | bigint;

export const unitSignatureFor = (word: ValueType): Signature => ({
  parameters: ['i64', 'i32', 'i32'],
  results: [word, 'i64'],
});

const signaturesFor = (word: ValueType): Record<keyof typeof Type, Signature> => ({
  unit: unitSignatureFor(word),
  interpret: { parameters: ['i32'], results: ['i32'] },
  enter: { parameters: ['i32'], results: [word] },
  callback: { parameters: ['i32', 'i32', word, word], results: [] },
});

export interface HostFunctions {
  /**
   * Interprets the instruction of a site, or serves the site's refill request. Returns one of `Served`.
   */
  interpret(outcome: number): number;
  /** Runs a registered callback: of the call tracker, of the translator, or for exact floating point. */
  callback(number: number, cyclesLeft: number, sp: Word, target: Word): void;
}

const IMPORTS = [
  { name: 'interpret', type: Type.interpret },
  { name: 'callback', type: Type.callback },
] as const;

/** Makes the modules of one machine. */
export class ModuleFactory {
  private shared: WebAssembly.Exports | undefined;
  private readonly types: readonly Signature[];

  constructor(
    private readonly linear: LinearMemory,
    private readonly fuelOffset: number,
    private readonly word: ValueType,
    private readonly host: HostFunctions,
  ) {
    this.types = Object.values(signaturesFor(word));
  }

  create(body: Code, callees: number, kernels: readonly Kernel[]): UnitModule {
    const { types } = this;
    this.shared ??= this.createShared();
    const functions = [
      { name: 'unit', type: Type.unit, code: body },
      { name: 'enter', type: Type.enter, code: entrance(new Code(types[Type.enter].parameters), this.fuelOffset) },
      ...kernels.map(({ code }, index) => ({ type: types.length + index, code })),
    ];
    const allTypes = [...types, ...kernels.map(({ signature }) => signature)];
    const exports = this.instantiate({
      types: allTypes,
      imports: [],
      functions,
      tableSize: Slot.firstCallee + callees,
    });
    for (const { name } of IMPORTS) (exports.table as WebAssembly.Table).set(Slot[name], this.shared[name]);
    return new UnitModule(exports, this.shared.stub);
  }

  /** Makes the one module that imports the host's functions. It passes them on, and has the stub. */
  private createShared(): WebAssembly.Exports {
    // Hints keep the exits from taking the host's registers.
    enableFeature('branch-hinting');
    const { types } = this;
    const relays = IMPORTS.map(({ name, type }, index) => {
      const code = new Code(types[type].parameters);
      for (const parameter of code.parameters) code.get(parameter);
      return { name, type, code: code.call(index) };
    });
    const stub = new Code(types[Type.unit].parameters);
    stub.constant(this.word, NOT_TRANSLATED).get(stub.parameters[0]);
    const functions = [...relays, { name: 'stub', type: Type.unit, code: stub }];
    return this.instantiate({ types, imports: IMPORTS, functions, tableSize: 0 });
  }

  private instantiate(parts: Omit<ModuleParts, 'memoryPages'>): WebAssembly.Exports {
    const { memory, pages } = this.linear;
    const module = new WebAssembly.Module(encodeModule({ ...parts, memoryPages: pages }));
    return new WebAssembly.Instance(module, { host: { ...this.host, memory } }).exports;
  }
}

export class UnitModule {
  /** Runs from a label, with the fuel passed through memory, and returns the outcome. */
  readonly enter: (label: number) => Word;

  /** @internal */
  constructor(
    private readonly exports: WebAssembly.Exports,
    private readonly stub: WebAssembly.ExportValue,
  ) {
    this.enter = exports.enter as UnitModule['enter'];
  }

  /** @internal The unit's own function, for a table. */
  get function(): WebAssembly.ExportValue {
    return this.exports.unit;
  }

  /** Points a slot of the table at a callee's module, or at the stub if the callee is not translated. */
  link(slot: number, callee: UnitModule | undefined): void {
    (this.exports.table as WebAssembly.Table).set(Slot.firstCallee + slot, callee?.function ?? this.stub);
  }
}

function entrance(code: Code, fuelOffset: number): Code {
  const fuel = code.local('i64');
  code.i32(0).load(8, fuelOffset).get(code.parameters[0]).i32(CALL_DEPTH).call(Index.unit).set(fuel);
  return code.i32(0).get(fuel).store(8, fuelOffset);
}
