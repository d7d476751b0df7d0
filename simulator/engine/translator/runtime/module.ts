/**
 * Wraps a translation unit's function in a module and instantiates it. Each module has a small table of its own for its
 * callees, so that linking and unlinking a unit changes only the tables of its callers.
 */

import type { LinearMemory } from '../../../support/linear-memory';
import type { Kernel } from '../float/kernels';
import { Code, type ValueType } from '../wasm/code';
import { enableFeature } from '../wasm/features';
import { encodeModule, type ModuleParts, type Signature } from '../wasm/module';
import { Index, Type } from './handover';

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
];

/** Makes the modules of one machine. */
export class ModuleFactory {
  private imports: WebAssembly.ModuleImports | undefined;
  private readonly types: readonly Signature[];

  constructor(
    private readonly linear: LinearMemory,
    private readonly fuelOffset: number,
    private readonly word: ValueType,
    private readonly host: HostFunctions,
  ) {
    this.types = Object.values(signaturesFor(word));
  }

  create(body: Code, callees: readonly number[], kernels: readonly Kernel[]): UnitModule {
    const { types, word } = this;
    this.imports ??= this.relayHost();
    const stubFor = (callee: number): Code => stub(new Code(types[Type.unit].parameters), word, callee);
    const functions = [
      { name: 'unit', type: Type.unit, code: body },
      { name: 'enter', type: Type.enter, code: entrance(new Code(types[Type.enter].parameters), this.fuelOffset) },
      ...kernels.map(({ code }, index) => ({ name: `kernel${index}`, type: types.length + index, code })),
      ...callees.map((callee, slot) => ({ name: `stub${slot}`, type: Type.unit, code: stubFor(callee) })),
    ];
    const signatures = kernels.map(({ signature }) => signature);
    return new UnitModule(this.instantiate(functions, callees.length, this.imports, signatures));
  }

  /** V8 compiles a wrapper for each JavaScript function that a module imports, so only one module imports any. */
  private relayHost(): WebAssembly.ModuleImports {
    // Hints keep the exits from taking the host's registers.
    enableFeature('branch-hinting');
    const { memory } = this.linear;
    const relays = IMPORTS.map(({ name, type }, index) => {
      const code = new Code(this.types[type].parameters);
      for (const parameter of code.parameters) code.get(parameter);
      return { name, type, code: code.call(index) };
    });
    return { ...this.instantiate(relays, 0, { ...this.host, memory }), memory };
  }

  private instantiate(
    functions: ModuleParts['functions'],
    tableSize: number,
    host: WebAssembly.ModuleImports,
    signatures: readonly Signature[] = [],
  ): WebAssembly.Exports {
    const types = [...this.types, ...signatures];
    const bytes = encodeModule({ types, memoryPages: this.linear.pages, imports: IMPORTS, functions, tableSize });
    return new WebAssembly.Instance(new WebAssembly.Module(bytes), { host }).exports;
  }
}

export class UnitModule {
  /** Runs from a label, with the fuel passed through memory, and returns the outcome. */
  readonly enter: (label: number) => Word;

  /** @internal */
  constructor(private readonly exports: WebAssembly.Exports) {
    this.enter = exports.enter as UnitModule['enter'];
  }

  /** @internal The unit's own function, for a table. */
  get function(): WebAssembly.ExportValue {
    return this.exports.unit;
  }

  /** Points a slot of the table at a callee's module, or at the slot's stub if the callee is not translated. */
  link(slot: number, callee: UnitModule | undefined): void {
    (this.exports.table as WebAssembly.Table).set(slot, callee?.function ?? this.exports[`stub${slot}`]);
  }
}

function entrance(code: Code, fuelOffset: number): Code {
  const fuel = code.local('i64');
  code.i32(0).load(8, fuelOffset).get(code.parameters[0]).i32(CALL_DEPTH).call(Index.unit).set(fuel);
  return code.i32(0).get(fuel).store(8, fuelOffset);
}

/** Stands in for a callee that is not translated, by asking to go on at its address. */
function stub(code: Code, word: ValueType, callee: number): Code {
  return code.address(word, callee).get(code.parameters[0]);
}
