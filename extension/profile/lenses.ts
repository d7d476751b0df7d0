/** A code lens on each function and each marked region, which profiles it and shows what it cost last. */

import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { markersIn } from '../../simulator/profile/regions/markers';
import { nearestSettingsFile } from '../../simulator/support/settings-file';
import { plain } from '../support/plain-text';
import { findPrograms } from '../support/programs';
import { type FunctionLines, functionsInC } from './c-functions';
import { figuresIn } from './lens-figures';
import type { ProfilePanel } from './panel';
import { suggestionLenses } from './suggestions';

const LANGUAGES = ['c', 'cpp', 'rust', 'riscv'];
const MOST_LINES = 50_000;

export class ProfileLenses implements vscode.CodeLensProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeCodeLenses = this.changed.event;
  private hasPrograms: Promise<boolean> | undefined;
  private readonly listeners: vscode.Disposable;

  /** Whether the lenses have last been made without figures, since those were stale. */
  private wasStale = false;

  constructor(private readonly panel: ProfilePanel) {
    const selector = LANGUAGES.map((language) => ({ language, scheme: 'file' }));
    this.listeners = vscode.Disposable.from(
      vscode.languages.registerCodeLensProvider(selector, this),
      panel.onDidChange(() => this.changed.fire()),
      panel.staleness.onDidChange(() => this.isStale !== this.wasStale && this.changed.fire()),
      // VS Code drops the refresh after an edit if the focus leaves the text within its delay.
      vscode.window.onDidChangeActiveTextEditor(() => this.isStale && this.changed.fire()),
      vscode.workspace.onDidSaveTextDocument(() => this.isStale && this.changed.fire()),
      vscode.workspace.onDidChangeConfiguration(() => this.changed.fire()),
    );
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.changed).dispose();
  }

  async provideCodeLenses(document: vscode.TextDocument): Promise<vscode.CodeLens[]> {
    const { uri, lineCount } = document;
    const isOn = vscode.workspace.getConfiguration('hartbeat', uri).get('profile.codeLens', true);
    if (!isOn || lineCount > MOST_LINES || !(await this.isFirmware(document))) return [];
    const lens = (line: number, figures: string | undefined, regions: Record<string, string>): vscode.CodeLens =>
      new vscode.CodeLens(document.lineAt(line - 1).range, {
        title: figures ? `Profile · ${plain(figures)}` : 'Profile',
        tooltip: 'Run the program, and time each pass through this',
        command: 'hartbeat.profileRegion',
        arguments: [uri, regions],
      });
    const functions = await functionsIn(document);
    const uses = new Map<string, number>();
    for (const { name } of functions) uses.set(name, (uses.get(name) ?? 0) + 1);
    const markers = markersIn(document.getText().split('\n')).filter(({ kind }) => kind === 'begin');
    this.wasStale = this.isStale;
    const shown = this.wasStale ? undefined : this.panel.shown;
    const { ofFunction, ofRegion } = figuresIn(uri.fsPath, shown);
    return [
      // Overloads have one name, and go by their lines.
      ...functions.map(({ name, first, last }) =>
        lens(first, ofFunction(uses.get(name) === 1 ? name : undefined, first), {
          [name]: `${uri.fsPath}:${uses.get(name) === 1 ? name : `${first}-${last}`}`,
        }),
      ),
      ...markers.map(({ name, line }) => lens(line, ofRegion(name), {})),
      ...(shown ? suggestionLenses(document, shown) : []),
    ];
  }

  /** C for another machine gets no lenses. */
  private async isFirmware({ languageId, uri }: vscode.TextDocument): Promise<boolean> {
    if (languageId === 'riscv' || this.panel.shown || nearestSettingsFile(dirname(uri.fsPath))) return true;
    this.hasPrograms ??= findPrograms().then((programs) => programs.length > 0);
    return this.hasPrograms;
  }

  private get isStale(): boolean {
    const { shown, staleness } = this.panel;
    return shown !== undefined && staleness.changedFiles(shown).length > 0;
  }
}

async function functionsIn(document: vscode.TextDocument): Promise<FunctionLines[]> {
  if (document.languageId.startsWith('c')) return functionsInC(document.getText());
  const found = await vscode.commands.executeCommand<vscode.DocumentSymbol[] | undefined>(
    'vscode.executeDocumentSymbolProvider',
    document.uri,
  );
  const flattened = (symbols: readonly vscode.DocumentSymbol[] = []): vscode.DocumentSymbol[] =>
    symbols.flatMap((symbol) => (symbol.kind === vscode.SymbolKind.Function ? symbol : flattened(symbol.children)));
  return flattened(found).map(({ name, range, selectionRange }) => ({
    name,
    first: (selectionRange ?? range).start.line + 1,
    last: range.end.line + 1,
  }));
}
