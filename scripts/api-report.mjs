/**
 * Describes all that a user of the library can reach from its declarations, also the types that have no export. Types are
 * written as the checker resolves them, so the text does not depend on the file that declares one, or on how it is derived.
 */

import { dirname, resolve } from 'node:path';
import ts from 'typescript';

/** These types are the simulator's working parts. Only the members that are named here are public. */
const PUBLIC_MEMBERS = {
  System: `bus clock console csrs diverge earliest engine hart latest moment onReset processors reboot retired run running save
    selected signals timeOf`,
  Processor: 'csrs engine hart',
  Engine: 'instruction setBreakpoint stopsFor',
  Hart: 'id isAsleep isWaiting pc privilege readRegister retired setPending writeRegister',
  CsrFile: 'all named numbered',
  Bus: 'byteAt bytesAt deviceAt devices memories memoryAt peek write',
  Memory: 'base isReadOnly name size waitStates',
  PlacedDevice: 'base description device name peek read registerAt size waitStates write',
  Clock: 'createAlarm cycleAt cycleOfTick eventTime hertz now onRateChange seconds secondsAt set setHertz ticks',
  Console: 'available flush isInputClosed onInput onOutput peek read type write',
  Signals: 'all changesSince find named onChange',
  Signal: 'drive driven kind level listeners name onDriven restsHigh set',
  Firmware: 'codeAt file imageAt loadAddresses march onWarning physicalEntry symbols usesDoubles xlen',
  Predecoded: 'address name size word',
  SymbolTable: 'all describe functionAt functions named',
  CallNode: '',
  Description: '',
};

const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;
const byText = (a, b) => Number(a > b) - Number(a < b);
const byName = (a, b) => byText(a.name, b.name);

/** `index` is the path of the library's `index.d.ts`. */
export function apiReport(index) {
  const options = { strict: true, lib: ['lib.es2022.d.ts'], types: [], module: ts.ModuleKind.Preserve };
  const program = ts.createProgram([index], options);
  const checker = program.getTypeChecker();
  const printer = new TypePrinter(checker, dirname(resolve(index)));
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(index))).sort(byName);
  const targetOf = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

  for (const symbol of exported) printer.names.set(targetOf(symbol), symbol.name);
  const entries = exported.map(
    (symbol) => `${isDeprecated(symbol, checker) ? 'deprecated ' : ''}export ${printer.declaration(targetOf(symbol))}`,
  );
  // Printing a declaration can add to the set.
  const reached = [];
  for (const symbol of printer.reached)
    reached.push({ name: printer.names.get(symbol), text: printer.declaration(symbol) });
  return `${[...entries, ...reached.sort(byName).map(({ text }) => text)].join('\n\n')}\n`;
}

/** The tag can be on the declaration, or on any export that leads to it. */
function isDeprecated(symbol, checker) {
  if (symbol.declarations?.some((declaration) => ts.getJSDocDeprecatedTag(declaration))) return true;
  return (
    (symbol.flags & ts.SymbolFlags.Alias) !== 0 && isDeprecated(checker.getImmediateAliasedSymbol(symbol), checker)
  );
}

class TypePrinter {
  /** By symbol, its name in the report. */
  names = new Map();
  /** The symbols of the named types that were met, and are not exported. */
  reached = new Set();

  constructor(checker, folder) {
    this.checker = checker;
    this.folder = folder;
  }

  declaration(symbol) {
    const { checker } = this;
    const name = this.names.get(symbol);
    const block = (lines) => `{${lines.map((line) => `\n  ${line};`).join('')}${lines.length > 0 ? '\n' : ''}}`;
    if (!(symbol.flags & ts.SymbolFlags.Type)) {
      const type = checker.getTypeOfSymbol(symbol);
      const signatures = type.getCallSignatures().map((each) => `function ${name}${this.signature(each, ': ')};`);
      return signatures.join('\n') || `const ${name}: ${this.type(type)};`;
    }
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    if (type.isUnion() && this.alternatives(type).join().length > 80)
      return `type ${name} =${this.alternatives(type)
        .map((each) => `\n  | ${each}`)
        .join('')};`;
    if (!this.isRecord(type)) return `type ${name} = ${this.structure(type)};`;
    const members = this.members(type, PUBLIC_MEMBERS[symbol.name]?.split(/\s+/));
    const isConstructed = symbol.flags & ts.SymbolFlags.Class && !this.reached.has(symbol);
    if (!isConstructed) return `interface ${name}${this.generics(type)} ${block(members)}`;
    const statics = checker.getTypeOfSymbol(symbol);
    return `class ${name} ${block([
      ...statics.getConstructSignatures().map((each) => `constructor(${this.parameters(each)})`),
      ...this.members(statics).map((line) => `static ${line}`),
      ...members,
    ])}`;
  }

  /** A type by its name if it has one of the library's, and otherwise spelt out. */
  type(type) {
    const declared = type.objectFlags & ts.ObjectFlags.Reference ? type.target : type;
    const symbol = type.aliasSymbol ?? (declared.isClassOrInterface() ? declared.symbol : undefined);
    if (!symbol || !this.isOwn(symbol) || type.aliasTypeArguments) return this.structure(type);
    if (!this.names.has(symbol)) {
      const taken = new Set(this.names.values());
      let name = symbol.name;
      for (let count = 2; taken.has(name); count++) name = `${symbol.name}_${count}`;
      this.names.set(symbol, name);
      this.reached.add(symbol);
    }
    const count = type.aliasSymbol ? 0 : (declared.typeParameters?.length ?? 0);
    if (count === 0) return this.names.get(symbol);
    const given = this.checker.getTypeArguments(type).slice(0, count);
    return `${this.names.get(symbol)}<${given.map((each) => this.type(each)).join(', ')}>`;
  }

  structure(type) {
    const { checker } = this;
    const argumentsOf = () => checker.getTypeArguments(type).map((each) => this.type(each));
    if (type.isUnion()) return this.alternatives(type).join(' | ');
    if (checker.isTupleType(type)) {
      const { elementFlags, readonly } = type.target;
      const mark = (index) => (elementFlags[index] & ts.ElementFlags.Optional ? '?' : '');
      return `${readonly ? 'readonly ' : ''}[${argumentsOf()
        .map((each, index) => each + mark(index))
        .join(', ')}]`;
    }
    if (this.isStandard(type)) {
      const isGeneric = type.objectFlags & ts.ObjectFlags.Reference && type.symbol.name !== 'Uint8Array';
      return isGeneric ? `${type.symbol.name}<${argumentsOf().join(', ')}>` : type.symbol.name;
    }
    if (this.isRecord(type)) {
      const members = this.members(type);
      // A mapped type over a type parameter has no members yet.
      if (members.length > 0 || !type.aliasTypeArguments) return `{ ${members.join('; ')} }`;
      return `${type.aliasSymbol.name}<${type.aliasTypeArguments.map((each) => this.type(each)).join(', ')}>`;
    }
    const signatures = type.getCallSignatures().map((each) => `(${this.signature(each, ' => ')})`);
    return signatures.join(' & ') || checker.typeToString(type, undefined, ts.TypeFormatFlags.InTypeAlias);
  }

  /** Sorted, since the checker's order depends on what it met first. */
  alternatives(union) {
    const texts = new Set((union.origin?.isUnion() ? union.origin : union).types.map((each) => this.type(each)));
    if (texts.has('true') && texts.has('false')) {
      texts.delete('true');
      texts.delete('false');
      texts.add('boolean');
    }
    return [...texts].sort(byText);
  }

  members(type, only = undefined) {
    const { checker } = this;
    const isShown = (symbol) =>
      !(symbol.flags & ts.SymbolFlags.Prototype) &&
      (!symbol.declarations || this.isOwn(symbol)) &&
      !(symbol.valueDeclaration && ts.getCombinedModifierFlags(symbol.valueDeclaration) & HIDDEN) &&
      (only?.includes(symbol.name) ?? true);
    const indexes = checker
      .getIndexInfosOfType(type)
      .map((each) => `${each.isReadonly ? 'readonly ' : ''}[key: ${this.type(each.keyType)}]: ${this.type(each.type)}`);
    const symbols = checker.getPropertiesOfType(type).filter(isShown).sort(byName);
    return [...indexes, ...symbols.flatMap((symbol) => this.member(symbol))];
  }

  member(symbol) {
    const isOptional = (symbol.flags & ts.SymbolFlags.Optional) !== 0;
    const type = this.checker.getTypeOfSymbol(symbol);
    const start = `${isDeprecated(symbol, this.checker) ? 'deprecated ' : ''}${isReadOnly(symbol) ? 'readonly ' : ''}`;
    const head = `${start}${symbol.name}${isOptional ? '?' : ''}`;
    if (!(symbol.flags & ts.SymbolFlags.Method)) return `${head}: ${this.given(type, isOptional)}`;
    return type
      .getNonNullableType()
      .getCallSignatures()
      .map((each) => head + this.signature(each, ': '));
  }

  /** The type of a member or a parameter, without the `undefined` that a question mark adds. */
  given(type, isOptional) {
    if (!isOptional || !type.isUnion() || type.aliasSymbol) return this.type(type);
    return this.alternatives(type)
      .filter((each) => each !== 'undefined')
      .join(' | ');
  }

  signature(signature, arrow) {
    return `${this.generics(signature)}(${this.parameters(signature)})${arrow}${this.type(signature.getReturnType())}`;
  }

  generics({ typeParameters }) {
    const texts = typeParameters?.map((each) => {
      const [constraint, usual] = [each.getConstraint(), each.getDefault()];
      return `${each.symbol.name}${constraint ? ` extends ${this.type(constraint)}` : ''}${usual ? ` = ${this.type(usual)}` : ''}`;
    });
    return texts ? `<${texts.join(', ')}>` : '';
  }

  parameters({ parameters }) {
    const texts = parameters.map((symbol) => {
      const { name, questionToken, dotDotDotToken } = symbol.valueDeclaration;
      const type = this.given(this.checker.getTypeOfSymbol(symbol), questionToken !== undefined);
      return `${dotDotDotToken ? '...' : ''}${ts.isIdentifier(name) ? name.text : '_'}${questionToken ? '?' : ''}: ${type}`;
    });
    return texts.join(', ');
  }

  isOwn({ declarations = [] }) {
    return declarations.some((each) => resolve(each.getSourceFile().fileName).startsWith(this.folder));
  }

  /** A class or an interface of JavaScript itself, such as `Map`. */
  isStandard({ symbol }) {
    return symbol !== undefined && (symbol.flags & ts.SymbolFlags.Interface) !== 0 && !this.isOwn(symbol);
  }

  isRecord(type) {
    if (type.isIntersection()) return type.types.every((each) => this.isRecord(each));
    const isObject = (type.flags & ts.TypeFlags.Object) !== 0;
    return (
      isObject && type.getCallSignatures().length === 0 && !this.checker.isTupleType(type) && !this.isStandard(type)
    );
  }
}

function isReadOnly(symbol) {
  if (symbol.flags & ts.SymbolFlags.Accessor) return !(symbol.flags & ts.SymbolFlags.SetAccessor);
  // The member of a mapped type or an intersection has no declaration of its own.
  if (ts.getCheckFlags(symbol) & ts.CheckFlags.Readonly) return true;
  const declaration = symbol.valueDeclaration;
  return declaration !== undefined && (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly) !== 0;
}
