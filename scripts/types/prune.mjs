/** Keeps of a set of declaration files only what the exports of one of them lead to. */

import { posix } from 'node:path';
import ts from 'typescript';

const EVERYTHING = '*';

/** `texts` are the files by their path. The result has those that are needed, each with the statements that are. */
export function pruned(texts, entry) {
  const files = new Map();
  const kept = new Set();
  const asked = new Set();

  const fileAt = (path) => {
    if (!files.has(path)) files.set(path, ts.createSourceFile(path, texts.get(path), ts.ScriptTarget.Latest, true));
    return files.get(path);
  };

  const importedBy = (file, { text }) => {
    const path = posix.join(posix.dirname(file.fileName), text);
    const found = [`${path}.d.ts`, `${path}/index.d.ts`].find((each) => texts.has(each));
    if (!found) throw new Error(`${file.fileName} needs the types of ${text}, which users of the library do not have`);
    return fileAt(found);
  };

  /** Keeps what gives `name` its meaning in a file. */
  function need(file, name) {
    const key = `${file.fileName} ${name}`;
    if (asked.has(key)) return;
    asked.add(key);
    const isAsked = (own) => name === EVERYTHING || own.text === name;
    for (const statement of file.statements) {
      const { moduleSpecifier } = statement;
      if (ts.isExportDeclaration(statement) && !statement.exportClause) {
        const other = importedBy(file, moduleSpecifier);
        if (name !== EVERYTHING && !namesIn(other).includes(name)) continue;
        kept.add(statement);
        need(other, name);
      } else if (ts.isExportDeclaration(statement) || ts.isImportDeclaration(statement)) {
        if (name === EVERYTHING && ts.isImportDeclaration(statement)) continue;
        for (const specifier of specifiersOf(statement).filter((each) => isAsked(each.name))) {
          kept.add(statement).add(specifier);
          const original = ts.isNamespaceImport(specifier)
            ? EVERYTHING
            : (specifier.propertyName ?? specifier.name).text;
          need(moduleSpecifier ? importedBy(file, moduleSpecifier) : file, original);
        }
      } else if (declaredBy(statement).some(isAsked) && (name !== EVERYTHING || isExported(statement))) {
        kept.add(statement);
        needUsesIn(statement, file);
      }
    }
  }

  function needUsesIn(node, file) {
    const used = node.typeName ?? node.exprName ?? (isReference(node) ? node.expression : undefined);
    if (used) need(file, used.getFirstToken()?.text ?? used.text);
    if (ts.isImportTypeNode(node)) {
      const { argument, qualifier } = node;
      need(importedBy(file, argument.literal), qualifier?.getFirstToken()?.text ?? qualifier?.text ?? EVERYTHING);
    }
    ts.forEachChild(node, (child) => needUsesIn(child, file));
  }

  function namesIn(file) {
    return file.statements.flatMap((statement) => {
      if (!ts.isExportDeclaration(statement))
        return isExported(statement) ? declaredBy(statement).map(({ text }) => text) : [];
      if (statement.exportClause) return specifiersOf(statement).map(({ name }) => name.text);
      return namesIn(importedBy(file, statement.moduleSpecifier));
    });
  }

  need(fileAt(entry), EVERYTHING);
  const needed = [...files].filter(([, { statements }]) => statements.some((each) => kept.has(each)));
  return new Map(needed.map(([path, file]) => [path, printed(file, kept)]));
}

const isReference = (node) => ts.isExpressionWithTypeArguments(node) || ts.isComputedPropertyName(node);
const isExported = ({ modifiers }) => modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);

function declaredBy(statement) {
  return (statement.declarationList?.declarations ?? [statement]).flatMap(({ name }) => name ?? []);
}

function specifiersOf({ importClause, exportClause }) {
  const bindings = exportClause ?? importClause?.namedBindings;
  return bindings?.elements ?? (bindings ? [bindings] : []);
}

function printed(file, kept) {
  const isDropped = (node) => {
    if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node)) return !kept.has(node);
    // `export {}` keeps the declarations that are not exported private.
    const isMarker = ts.isExportDeclaration(node) && node.exportClause?.elements?.length === 0;
    return node.parent === file && !kept.has(node) && !isMarker;
  };
  const drop = (context) => {
    const visit = (node) => (isDropped(node) ? undefined : ts.visitEachChild(node, visit, context));
    return (whole) => ts.visitEachChild(whole, visit, context);
  };
  return ts.createPrinter().printFile(ts.transform(file, [drop]).transformed[0]);
}
