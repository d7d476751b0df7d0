/** What each name in descriptions refers to, by CoreDSL's rules of scope. It also sees code that never runs. */

import { declarations, type as typeText } from '../../simulator/coredsl/print';
import type * as syntax from '../../simulator/coredsl/syntax';
import { childrenOf, type SyntaxNode } from '../../simulator/coredsl/walk';
import type { Place } from '../../simulator/support/errors';

export type SymbolRole = 'set' | 'instruction' | 'field' | 'function' | 'register' | 'parameter' | 'variable';

export interface DescriptionSymbol {
  readonly name: string;
  readonly role: SymbolRole;
  readonly place: Place;
  /** Its declaration, as it could be written. */
  readonly detail: string;
  /** With its own place first. */
  readonly uses: Place[];
  /** The instruction or the function within which it is known. */
  readonly owner: { readonly place: Place } | undefined;
}

type Scope = Map<string, DescriptionSymbol>;

export class Symbols {
  readonly all: DescriptionSymbol[] = [];
  readonly undeclared: { readonly name: string; readonly place: Place }[] = [];
  private owner: DescriptionSymbol['owner'];

  /** `base` are the definitions of Hartbeat's own, whose names users' may hide. */
  constructor(base: readonly syntax.Definition[], own: readonly syntax.Definition[]) {
    const globals: Scope = new Map();
    const sets: Scope = new Map();
    for (const { name, place, state, functions } of [...base, ...own]) {
      this.add(sets, { name, place }, 'set', `InstructionSet ${name}`);
      for (const each of functions) {
        const parameters = each.parameters.map((parameter) => declarations([parameter])).join(', ');
        this.add(globals, each, 'function', `${typeText(each.returns)} ${each.name}(${parameters})`);
      }
      for (const each of state.flatMap((statement) =>
        statement.kind === 'declarations' ? statement.declarations : [],
      )) {
        this.add(globals, each, each.storage || each.isAlias ? 'register' : 'parameter', declarations([each]));
      }
    }
    for (const definition of own) this.resolve(definition, globals, sets);
  }

  private resolve({ bases, state, functions, instructions }: syntax.Definition, globals: Scope, sets: Scope): void {
    for (const { name, place } of bases) sets.get(name)?.uses.push(place);
    for (const statement of state) {
      const isKnown = (node: SyntaxNode): boolean => node.kind !== 'name' || globals.has(node.name);
      // A core for other tools may set parameters that are not there.
      const parts =
        statement.kind === 'declarations'
          ? statement.declarations.flatMap(childrenOf)
          : childrenOf(statement).flatMap(childrenOf);
      for (const part of parts.filter(isKnown)) this.visit(part, globals);
    }
    for (const each of functions) {
      const scope = new Map(globals);
      this.owner = each;
      for (const part of [each.returns, ...each.parameters, ...(each.body ? [each.body] : [])]) this.visit(part, scope);
    }
    for (const instruction of instructions) {
      const scope = new Map(globals);
      this.owner = undefined;
      this.add(new Map(), instruction, 'instruction', instruction.name);
      this.owner = instruction;
      const fields = instruction.encoding.filter((part) => part.kind === 'field');
      for (const field of fields) {
        const width = Math.max(...fields.map(({ name, high }) => (name === field.name ? high + 1 : 0)));
        if (scope.get(field.name)?.role === 'field') scope.get(field.name)?.uses.push(field.place);
        else this.add(scope, field, 'field', `unsigned<${width}> ${field.name}`);
      }
      for (const { name, place } of instruction.operands) scope.get(name)?.uses.push(place);
      for (const part of [...instruction.attributes, instruction.behaviour()]) this.visit(part, scope);
    }
    this.owner = undefined;
  }

  private visit(node: SyntaxNode, outer: Scope): void {
    // The attributes of other tools have words of their own.
    if (node.kind === 'attribute' && !['cycles', 'pipelined', 'enable', 'exclude', 'csr'].includes(node.name)) return;
    const scope = node.kind === 'block' || node.kind === 'loop' || node.kind === 'switch' ? new Map(outer) : outer;
    if ((node.kind === 'name' || node.kind === 'call') && node.name !== '__encoding_size') {
      const { uses } = scope.get(node.name) ?? {};
      if (uses) uses.push(node.place);
      else this.undeclared.push(node);
    }
    for (const child of childrenOf(node)) this.visit(child, scope);
    if (node.kind === 'declaration') this.add(scope, node, 'variable', declarations([{ ...node, initialValues: [] }]));
  }

  private add(scope: Scope, { name, place }: { name: string; place: Place }, role: SymbolRole, detail: string): void {
    const symbol = { name, role, place, detail, uses: [place], owner: this.owner };
    scope.set(name, symbol);
    this.all.push(symbol);
  }
}
