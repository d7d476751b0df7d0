/** The language server: says what it can do, and routes each request to its feature. */

import { resolve } from 'node:path';
import {
  CodeActionKind,
  createConnection,
  DidChangeWorkspaceFoldersNotification,
  type DidChangeWorkspaceFoldersParams,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import { version } from '../package.json';
import { pathKey } from '../simulator/support/paths';
import { completeDescription } from './coredsl/completion';
import { descriptionFixes } from './coredsl/diagnostics';
import { DescriptionDocument } from './coredsl/document';
import { descriptionHover } from './coredsl/hover';
import {
  descriptionDefinition,
  descriptionReferences,
  descriptionSymbols,
  prepareDescriptionRename,
  renameInDescription,
} from './coredsl/navigation';
import { Documents } from './documents';
import { complete } from './features/completion';
import { quickFixes } from './features/diagnostics';
import { format } from './features/formatting';
import { hover } from './features/hover';
import { definition, prepareRename, references, rename } from './features/navigation';
import { offsetOf } from './features/protocol';
import { LEGEND, semanticTokens } from './features/semantic-tokens';
import { signatureHelp } from './features/signatures';
import { documentSymbols, foldingRanges, workspaceSymbols } from './features/structure';
import type { Document } from './source/document';
import { Workspace } from './source/workspace';
import { watchFiles } from './watching';

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  completionProvider: { triggerCharacters: ['.', '%', '"', '/'] },
  signatureHelpProvider: { triggerCharacters: [' ', ',', '('] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  foldingRangeProvider: true,
  semanticTokensProvider: { legend: LEGEND, full: true },
  documentFormattingProvider: true,
  documentRangeFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

export function serveOnStandardStreams(): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new Documents(connection);
  const { workspace } = documents;
  const folderOf = ({ uri }: { uri: string }): string => resolve(Workspace.fileOf(uri));

  /** The second answer is for a description, if it has one. */
  const inDocument =
    <Params extends { textDocument: TextDocumentIdentifier }, Result>(
      answer: (document: Document, params: Params) => Result,
      ofDescription?: (document: DescriptionDocument, params: Params) => NoInfer<Result> | undefined,
    ) =>
    (params: Params): NonNullable<Result> | null => {
      const document = documents.get(params.textDocument.uri);
      return (
        (document instanceof DescriptionDocument
          ? ofDescription?.(document, params)
          : document && answer(document, params)) ?? null
      );
    };
  const atCursor = <Params extends TextDocumentPositionParams, Result>(
    answer: (document: Document, offset: number, params: Params) => Result,
    ofDescription?: (document: DescriptionDocument, offset: number, params: Params) => NoInfer<Result> | undefined,
  ): ((params: Params) => NonNullable<Result> | null) =>
    inDocument(
      (document, params: Params) => answer(document, offsetOf(document.source, params.position), params),
      (document, params) => ofDescription?.(document, offsetOf(document.source, params.position), params),
    );

  const changeFolders = ({ event: { added, removed } }: DidChangeWorkspaceFoldersParams): void => {
    const gone = removed.map((folder) => pathKey(folderOf(folder)));
    workspace.folders = [...workspace.folders.filter((each) => !gone.includes(pathKey(each))), ...added.map(folderOf)];
    documents.refresh();
  };

  connection.onInitialize(({ workspaceFolders, rootUri, rootPath, capabilities }) => {
    const root = rootUri ? folderOf({ uri: rootUri }) : rootPath;
    workspace.folders = workspaceFolders?.map(folderOf) ?? (root ? [resolve(root)] : []);
    // The library has just put a handler of its own here, if the client has workspace folders.
    connection.onNotification(DidChangeWorkspaceFoldersNotification.type, changeFolders);
    if (capabilities?.workspace?.didChangeWatchedFiles?.dynamicRegistration)
      connection.onInitialized(() => watchFiles(connection));
    return { capabilities: CAPABILITIES, serverInfo: { name: 'hartbeat', version } };
  });
  connection.onDidChangeWatchedFiles(() => documents.refresh());
  connection.onHover(atCursor(hover, descriptionHover));
  connection.onCompletion(atCursor(complete, completeDescription));
  connection.onSignatureHelp(atCursor(signatureHelp));
  connection.onDefinition(atCursor(definition, descriptionDefinition));
  connection.onReferences(
    atCursor(
      (document, offset, { context }) => references(document, offset, context?.includeDeclaration ?? true),
      (document, offset, { context }) => descriptionReferences(document, offset, context?.includeDeclaration ?? true),
    ),
  );
  connection.onPrepareRename(atCursor(prepareRename, prepareDescriptionRename));
  connection.onRenameRequest(
    atCursor(
      (document, offset, { newName }) => rename(document, offset, newName),
      (document, offset, { newName }) => renameInDescription(document, offset, newName),
    ),
  );
  connection.onCodeAction(
    inDocument(
      (document, { range }) => quickFixes(document, range),
      (document, { range }) => descriptionFixes(document, range),
    ),
  );
  connection.onDocumentSymbol(inDocument(({ outline }) => documentSymbols(outline), descriptionSymbols));
  connection.onWorkspaceSymbol(({ query }) => workspaceSymbols(workspace, query));
  connection.onFoldingRanges(inDocument(({ outline }) => foldingRanges(outline)));
  connection.onDocumentFormatting(inDocument(({ outline }, { options }) => format(outline, options)));
  connection.onDocumentRangeFormatting(
    inDocument(({ outline }, { options, range }) => format(outline, options, range)),
  );
  connection.languages.semanticTokens.on((params) => inDocument(semanticTokens)(params) ?? { data: [] });
  connection.listen();
}
