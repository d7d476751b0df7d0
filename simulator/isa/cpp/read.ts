/** Reads a C++ instruction file, or the header of its custom registers, as a description. None of it is compiled or run. */

import type { Source } from '../../coredsl/imports';
import { parseStatement } from '../../coredsl/parse-statement';
import type * as syntax from '../../coredsl/syntax';
import type { Place } from '../../support/errors';
import { type Meaning, WORD } from './arithmetic';
import { readModel, tokensAt } from './model';
import { type Define, preprocess, translated } from './tokens';

export const CPP_MODEL = /\.(cc|cpp|cxx)$/i;
export const CPP_FILE = /\.(cc|cpp|cxx|h|hh|hpp)$/i;

/** The two instructions that the format adds, with which its programs reach custom registers. */
export const REGISTER_ACCESS: Source = {
  file: 'CustomRegisterAccess.core_desc',
  text: `InstructionSet CustomRegisterAccess {
  instructions {
    /// Reads the custom register whose number is in rs2.
    read_custreg {
      encoding: 7'b1111110 :: rs2[4:0] :: rs1[4:0] :: 3'b111 :: rd[4:0] :: 7'b1111011;
      assembly: "{name(rd)}, {name(rs1)}, {name(rs2)}";
      behavior: X[rd] = CSR[X[rs2]];
    }

    /// Writes rs1 to the custom register whose number is in rs2, unless that is read-only.
    write_custreg {
      encoding: 7'b1111111 :: rs2[4:0] :: rs1[4:0] :: 3'b111 :: rd[4:0] :: 7'b1111011;
      assembly: "{name(rd)}, {name(rs1)}, {name(rs2)}";
      behavior: {
        if (X[rs2] >= 0xc00) raise(0, CAUSE_ILLEGAL_INSTRUCTION);
        CSR[X[rs2]] = X[rs1];
      }
    }
  }
}
`,
};

interface CppSource extends Source {
  /** Empty while it is being read, which ends a circle of includes. */
  readonly defines: () => Iterable<Define>;
}

export function readCppFile(source: Source, include: (path: string, place: Place) => Source | undefined): CppSource {
  let defines: Iterable<Define> = [];
  let description: syntax.Description | undefined;
  const read = (): syntax.Description => {
    if (description) return description;
    description = { imports: [], definitions: [] };
    const text = preprocess(
      source,
      (path, place) => (include(path, place) as Partial<CppSource> | undefined)?.defines?.() ?? [],
    );
    defines = [...text.defines.values()];
    const registers = [...defines].flatMap((define) => registerOf(define) ?? []);
    const own = registers.filter(({ place }) => place.file === source.file);
    const names = new Map<string, Meaning>(registers.map(({ name, csr }) => [name, { name, type: WORD, csr }]));
    const imports = [...text.includes, ...own.slice(0, 1).map(({ place }) => ({ path: REGISTER_ACCESS.file, place }))];
    description = {
      imports: imports.map((each) => ({ kind: 'import', ...each })),
      definitions: [
        ...(own.length > 0 ? [registersIn(own)] : []),
        ...(CPP_MODEL.test(source.file) ? [readModel(translated(text, new Set(names.keys())), names)] : []),
      ],
    };
    return description;
  };
  const readDefines = (): Iterable<Define> => {
    read();
    return defines;
  };
  return { ...source, parsed: read, defines: readDefines };
}

interface Register {
  readonly name: string;
  readonly csr: number;
  readonly place: Place;
}

/** A macro of a header, for a number in one of the two ranges of custom CSRs. */
function registerOf({ name, body }: Define): Register | undefined {
  if (body.length !== 1 || !/^0x(8[\da-f]{2}|c[c-f][\da-f])u?$/i.test(body[0].text) || CPP_MODEL.test(name.file))
    return undefined;
  return { name: name.text, csr: Number.parseInt(body[0].text, 16), place: name };
}

function registersIn(registers: readonly Register[]): syntax.Definition {
  const [{ name: first, place }] = registers;
  const bases: syntax.Name[] = [{ kind: 'name', place, name: 'CustomRegisterAccess' }];
  const state = registers.map(({ name, csr, place: own }) =>
    parseStatement(tokensAt(own, `unsigned<XLEN>& ${name} = CSR[0x${csr.toString(16)}];`)),
  );
  return { kind: 'definition', place, name: `RegistersFrom_${first}`, bases, state, functions: [], instructions: [] };
}
