/**
 * Wraps a region's function in a module and instantiates it. Each module has a small table of its own for its
 * callees, so that linking and unlinking a region changes only the tables of its callers.
 */

import type { LinearMemory } from '../../support/linear-memory';
import { Index, Type } from './emit-region';
import { Code } from './wasm-code';
import { encodeModule, type Signature } from './wasm-module';

/** Guest calls nest this deep on the host's stack before they unwind. */
const CALL_DEPTH = 200;

const SIGNATURES: Record<keyof typeof Type, Signature> = {
  region: { parameters: ['i64', 'i32', 'i32'], results: ['i32', 'i64'] },
  interpret: { parameters: ['i32'], results: ['i32'] },
  enter: { parameters: ['i32'], results: ['i32'] },
  miss: { parameters: [], results: [] },
  callback: { parameters: ['i32', 'i32', 'i32', 'i32'], results: [] },
};

export interface HostFunctions {
  /** Interprets the instruction of a site. Returns 1 if translated code can go on. */
  interpret(outcome: number): number;
  /** An indirect jump went to a target that the region does not know. */
  miss(): void;
  /** Something that the call tracker has to see. */
  callback(number: number, cyclesLeft: number, sp: number, target: number): void;
}

export class RegionModule {
  /** Runs from a label, with the fuel passed through memory, and returns the outcome. */
  readonly enter: (label: number) => number;
  private readonly exports: WebAssembly.Exports;

  constructor(body: Code, callees: readonly number[], linear: LinearMemory, fuelOffset: number, host: HostFunctions) {
    enableBranchHints();
    const bytes = encodeModule({
      types: Object.values(SIGNATURES),
      memoryPages: linear.pages,
      imports: [
        { name: 'interpret', type: Type.interpret },
        { name: 'miss', type: Type.miss },
        { name: 'callback', type: Type.callback },
      ],
      functions: [
        { name: 'region', type: Type.region, code: body },
        { name: 'enter', type: Type.enter, code: entrance(fuelOffset) },
        ...callees.map((callee, slot) => ({ name: `stub${slot}`, type: Type.region, code: stub(callee) })),
      ],
      tableSize: callees.length,
    });
    const imports = { host: { ...host, memory: linear.memory } };
    this.exports = new WebAssembly.Instance(new WebAssembly.Module(bytes), imports).exports;
    this.enter = this.exports.enter as RegionModule['enter'];
  }

  /** Points a slot at a callee's region, or at its stub if there is none. */
  link(slot: number, callee: RegionModule | undefined): void {
    (this.exports.table as WebAssembly.Table).set(slot, callee?.exports.region ?? this.exports[`stub${slot}`]);
  }
}

let hasEnabledHints = false;

/** Hints keep the exits from taking the host's registers. V8 reads them only behind a flag before version 14. */
function enableBranchHints(): void {
  if (hasEnabledHints || Number.parseInt(process.versions.v8, 10) >= 14) return;
  hasEnabledHints = true;
  // Loaded here, so that a program that never gets hot does not pay for the module.
  const v8: typeof import('node:v8') = require('node:v8');
  v8.setFlagsFromString('--experimental-wasm-branch-hinting');
}

function entrance(fuelOffset: number): Code {
  const code = new Code(SIGNATURES.enter.parameters);
  const fuel = code.local('i64');
  code.i32(0).load(8, fuelOffset).get(code.parameters[0]).i32(CALL_DEPTH).call(Index.region).set(fuel);
  return code.i32(0).get(fuel).store(8, fuelOffset);
}

/** Stands in for a callee that is not translated, by asking to go on at its address. */
function stub(callee: number): Code {
  const code = new Code(SIGNATURES.region.parameters);
  return code.i32(callee).get(code.parameters[0]);
}
