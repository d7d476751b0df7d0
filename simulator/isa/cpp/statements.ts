/** Takes the statements and declarations of C++ code into CoreDSL, and keeps track of the types of names. */

import type * as syntax from '../../coredsl/syntax';
import type { ValueType } from '../../coredsl/values';
import { InputError } from '../../support/errors';
import { type Meaning, type Names, translate, typeOf } from './arithmetic';

export interface Surroundings {
  /** What `return` gives a value of. */
  readonly returns: ValueType | undefined;
  /** What has to happen before a `return`. */
  readonly epilogue: readonly syntax.Statement[];
}

/** Names that mean something else in a behaviour. */
const RESERVED = /^(X|CSR|rd|rs1|rs2|imm12|spawn|bitsizeof)$/;

/** Adds the name to `names`. `prefix` keeps it apart from those of other files. */
export function declare(declaration: syntax.Declaration, names: Map<string, Meaning>, prefix = ''): syntax.Declaration {
  const { name, place, length, lanes, initialValues } = declaration;
  const type = typeOf(declaration.type);
  if (!type || declaration.isAlias)
    throw new InputError(`${type ? 'references' : 'variables of type void'} are not supported`, place);
  const own = prefix + name + (prefix === '' && RESERVED.test(name) ? '_' : '');
  const translated = {
    ...declaration,
    name: own,
    storage: undefined,
    type: { kind: 'integer' as const, place, ...type },
    length: length && translate(length, names),
    lanes: lanes && translate(lanes, names),
    initialValues: initialValues.map((value) => translate(value, names, type)),
  };
  names.set(name, { name: own, type });
  return translated;
}

export function translateStatement(
  node: syntax.Statement,
  names: Map<string, Meaning>,
  around: Surroundings,
): syntax.Statement {
  const inner = (statement: syntax.Statement, scope: Names = names): syntax.Statement =>
    translateStatement(statement, new Map(scope), around);
  const sequence = (statements: readonly syntax.Statement[], scope: Map<string, Meaning>): syntax.Statement[] =>
    statements.map((statement) => translateStatement(statement, scope, around));
  switch (node.kind) {
    case 'block':
      return { ...node, statements: sequence(node.statements, new Map(names)) };
    case 'expression':
      return { ...node, expression: translate(node.expression, names) };
    case 'declarations':
      return { ...node, declarations: node.declarations.map((declaration) => declare(declaration, names)) };
    case 'if':
      return {
        ...node,
        condition: translate(node.condition, names),
        whenTrue: inner(node.whenTrue),
        whenFalse: node.whenFalse && inner(node.whenFalse),
      };
    case 'loop': {
      const scope = new Map(names);
      const start = sequence(node.start, scope);
      const condition = node.condition && translate(node.condition, scope);
      return {
        ...node,
        start,
        condition,
        advance: node.advance.map((each) => translate(each, scope)),
        body: inner(node.body, scope),
      };
    }
    case 'switch': {
      const scope = new Map(names);
      const sections = node.sections.map(({ label, body }) => ({
        label: label && translate(label, scope),
        body: sequence(body, scope),
      }));
      return { ...node, subject: translate(node.subject, names), sections };
    }
    case 'return': {
      const own = { ...node, value: node.value && translate(node.value, names, around.returns) };
      return around.epilogue.length > 0
        ? { kind: 'block', place: node.place, statements: [...around.epilogue, own] }
        : own;
    }
    default:
      return node;
  }
}
