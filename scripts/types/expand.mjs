/** Spells out each `ValueOf<typeof SCHEMA>` as a plain type, with the descriptions of the schema as its doc comments. */

import ts from 'typescript';
import { loadSource } from '../load-source.mjs';

const SCHEMA_MODULE = 'simulator/support/schema.ts';
const DEEPEST = 24;

/** A transformer for the declarations that `program` emits. */
export async function expandingTransformer(program) {
  const checker = program.getTypeChecker();
  const expansions = new Map();
  const loaded = new Map();
  for (const file of program.getSourceFiles().filter(({ isDeclarationFile }) => !isDeclarationFile)) {
    for (const node of derivedTypesIn(file, checker)) {
      const schemas = await schemasUnder(node, checker, loaded);
      expansions.set(node, () => textOf(checker.getTypeFromTypeNode(node), { checker, schemas, scope: schemas }));
    }
  }
  return (context) => {
    const visit = (node) => {
      const text = expansions.get(ts.getParseTreeNode(node))?.();
      if (text === undefined) return ts.visitEachChild(node, visit, context);
      const { factory } = context;
      // An interface can extend only a type that has a name.
      return ts.isExpressionWithTypeArguments(node)
        ? factory.createExpressionWithTypeArguments(factory.createIdentifier(`Readonly<${text}>`))
        : factory.createTypeReferenceNode(text);
    };
    return (file) => ts.visitEachChild(file, visit, context);
  };
}

function declarationOf(name, checker) {
  const symbol = checker.getSymbolAtLocation(name);
  return (symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)?.declarations?.[0];
}

function descendantsOf(node, isWanted) {
  const found = [];
  const visit = (each) => void (isWanted(each) ? found.push(each) : ts.forEachChild(each, visit));
  visit(node);
  return found;
}

/** The uses of `ValueOf` on a particular schema, each with any `Omit`, `Pick` or indexed access that is applied to it. */
function derivedTypesIn(file, checker) {
  const isDerived = (node) => {
    if (ts.isIndexedAccessTypeNode(node)) return isDerived(node.objectType);
    if (!ts.isTypeReferenceNode(node) && !ts.isExpressionWithTypeArguments(node)) return false;
    if (descendantsOf(node, ts.isTypeQueryNode).length === 0) return false;
    const declaration = declarationOf(node.typeName ?? node.expression, checker);
    if (['Omit', 'Pick'].includes(declaration?.name?.text)) return isDerived(node.typeArguments[0]);
    return declaration?.name?.text === 'ValueOf' && declaration.getSourceFile().fileName.endsWith(SCHEMA_MODULE);
  };
  return descendantsOf(file, isDerived);
}

/** The values of the constants that a type names with `typeof`. */
async function schemasUnder(node, checker, loaded) {
  const schemas = [];
  for (const { exprName } of descendantsOf(node, ts.isTypeQueryNode)) {
    const [first, ...keys] = descendantsOf(exprName, ts.isIdentifier);
    const declaration = declarationOf(first, checker);
    const file = declaration.getSourceFile();
    if (declaration.parent?.parent?.parent !== file) continue;
    const constants = file.statements
      .filter(ts.isVariableStatement)
      .flatMap(({ declarationList }) => declarationList.declarations.flatMap(({ name }) => name.text ?? []));
    if (!loaded.has(file)) loaded.set(file, await loadSource(file.fileName, constants));
    schemas.push(keys.reduce((value, { text }) => value?.[text], loaded.get(file)[declaration.name.text]));
  }
  return schemas;
}

/** The members of the outermost schema within `scope` that has all of these keys. */
function membersWith(keys, scope) {
  for (let level = scope; level.length > 0; level = level.flatMap(Object.values)) {
    level = level.filter((each) => typeof each === 'object' && each !== null);
    const found = level.find(({ properties }) => properties && keys.every((key) => key in properties));
    if (found) return found.properties;
  }
  return undefined;
}

/** `scope` are the schemas in which that of `type` lies, and `schemas` the whole ones, which have the definitions. */
function textOf(type, context, depth = 0) {
  const { checker, schemas, scope } = context;
  if (depth > DEEPEST) throw new Error('a schema that contains itself cannot be spelt out; give it an interface');
  const inner = (each, within = scope) => textOf(each, { ...context, scope: within }, depth + 1);
  if (type.isUnion()) return unionOf(type.types.map((each) => inner(each)));
  if (checker.isTupleType(type)) return `readonly [${checker.getTypeArguments(type).map((each) => inner(each))}]`;
  if (checker.isArrayType(type)) {
    const item = inner(checker.getTypeArguments(type)[0]);
    return /^(\w+|\{.*\})$/s.test(item) && !checker.getTypeArguments(type)[0].isUnion()
      ? `readonly ${item}[]`
      : `readonly (${item})[]`;
  }
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return checker.typeToString(type);
  const properties = checker.getPropertiesOfType(type);
  const keys = properties.map(({ name }) => name);
  const declared = membersWith(keys, scope) ?? membersWith(keys, schemas) ?? {};
  const order = Object.keys(declared);
  const members = properties
    .toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name))
    .map((property) => {
      const { name, flags } = property;
      const isOptional = flags & ts.SymbolFlags.Optional;
      const own = checker.getTypeOfSymbol(property);
      const choices = (own.isUnion() ? own.types : [own]).filter((each) => !(each.flags & ts.TypeFlags.Undefined));
      const text = unionOf(choices.map((each) => inner(each, [declared[name]])));
      const key = /^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name);
      return `${commentOf(declared[name])}readonly ${key}${isOptional ? '?' : ''}: ${text};`;
    });
  const index = checker.getIndexTypeOfType(type, ts.IndexKind.String);
  return `{\n${[...members, ...(index ? [`readonly [key: string]: ${inner(index)};`] : [])].join('\n')}\n}`;
}

/** In one order, whatever the order in which the compiler has met the types. */
function unionOf(choices) {
  const isBoolean = choices.includes('true') && choices.includes('false');
  const others = choices.filter((each) => !isBoolean || (each !== 'true' && each !== 'false'));
  return [...others, ...(isBoolean ? ['boolean'] : [])].sort().join(' | ') || 'never';
}

function commentOf(schema) {
  return schema?.description ? `/** ${schema.description.replaceAll('*/', '*\\/')} */\n` : '';
}
