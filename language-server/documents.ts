/** Keeps the open documents up to date, and publishes their diagnostics after each change. */

import { resolve } from 'node:path';
import { type Connection, TextDocuments } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Descriptions } from './coredsl/descriptions';
import { descriptionDiagnostics } from './coredsl/diagnostics';
import { DESCRIPTION_FILE, DescriptionDocument } from './coredsl/document';
import { diagnosticsOf } from './features/diagnostics';
import { Document } from './source/document';
import { Workspace } from './source/workspace';
import { needsWarmUp, warmUp } from './warm-up';

export class Documents {
  readonly workspace = new Workspace();
  private readonly texts = new TextDocuments(TextDocument);
  private readonly descriptions = new Descriptions(this.workspace);
  private readonly current = new Map<string, Document | DescriptionDocument>();
  /** The documents whose diagnostics are out of date, in the order in which they are due. */
  private readonly stale = new Set<string>();
  /** The files that each document's last diagnostics were made from. */
  private readonly inputs = new Map<string, ReadonlySet<string>>();
  private isWarm = false;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly connection: Connection) {
    const { texts, workspace } = this;
    texts.onDidOpen(() => workspace.invalidate());
    texts.onDidChangeContent(({ document }) => this.change(document.uri, document.getText()));
    texts.onDidSave(() => this.refresh());
    texts.onDidClose(({ document: { uri } }) => {
      this.change(uri, undefined);
      this.inputs.delete(uri);
      void connection.sendDiagnostics({ uri, diagnostics: [] });
    });
    texts.listen(connection);
  }

  get(uri: string): Document | DescriptionDocument | undefined {
    const { workspace, descriptions } = this;
    const text = this.texts.get(uri);
    const source = text && workspace.open(Workspace.fileOf(uri));
    if (!source) return undefined;
    const Kind = text.languageId === 'coredsl' || DESCRIPTION_FILE.test(source.file) ? DescriptionDocument : Document;
    const document = this.current.get(uri) ?? new Kind(source, workspace, descriptions);
    this.current.set(uri, document);
    return document;
  }

  /** Files on the disk have changed. */
  refresh(): void {
    this.workspace.invalidate();
    for (const uri of this.texts.keys()) this.outdate(uri);
  }

  private change(uri: string, text: string | undefined): void {
    const file = resolve(Workspace.fileOf(uri));
    this.workspace.update(uri, text);
    this.outdate(uri);
    for (const [other, inputs] of this.inputs) if (inputs.has(file)) this.outdate(other);
  }

  private outdate(uri: string): void {
    this.current.delete(uri);
    this.stale.add(uri);
    this.schedule();
  }

  /** The timer lets edits that have already arrived go first, so a slow file does not fall behind the typing. */
  private schedule(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.publishNext(), 1);
  }

  private async publishNext(): Promise<void> {
    const [uri] = this.stale;
    this.stale.delete(uri);
    if (this.stale.size > 0) this.schedule();
    try {
      const document = this.get(uri);
      if (!document) return;
      const isAssembly = document instanceof Document;
      void this.connection.sendDiagnostics({
        uri,
        version: this.texts.get(uri)?.version,
        diagnostics: isAssembly ? diagnosticsOf(document) : descriptionDiagnostics(document),
      });
      this.inputs.set(uri, isAssembly ? document.inputs : document.extended.files);
      if (this.isWarm || !isAssembly || !needsWarmUp(document.source)) return;
      this.isWarm = true;
      await warmUp(document.source, () => this.stale.size > 0);
    } catch (error) {
      this.connection.console.error(
        `${uri} could not be checked: ${error instanceof Error ? error.stack : String(error)}`,
      );
    }
  }
}
