/** A code lens on each function and each marked region, which profiles it and shows what it cost last. */

import { dirname } from 'node:path';
import * as vscode from 'vscode';
import type { Placed } from '../../simulator/profile/model';
import { markersIn } from '../../simulator/profile/regions/markers';
import { passes } from '../../simulator/profile/words';
import { counted, grouped, percent, rounded } from '../../simulator/support/format';
import { pathKey } from '../../simulator/support/paths';
import { nearestSettingsFile } from '../../simulator/support/settings-file';
import { plain } from '../plain-text';
import { findPrograms } from '../programs';
import type { SourceEdits } from '../source-edits';
import { type FunctionLines, functionsInC } from './c-functions';
import type { ProfilePanel, Shown } from './panel';
import { suggestionLenses } from './suggestions';

const LANGUAGES = ['c', 'cpp', 'rust', 'riscv'];
const MOST_LINES = 50_000;

export class ProfileLenses implements vscode.CodeLensProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeCodeLenses = this.changed.event;
  private hasPrograms: Promise<boolean> | undefined;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly panel: ProfilePanel,
    private readonly edits: SourceEdits,
  ) {
    const selector = LANGUAGES.map((language) => ({ language, scheme: 'file' }));
    this.listeners = vscode.Disposable.from(
      vscode.languages.registerCodeLensProvider(selector, this),
      panel.onDidChange(() => this.changed.fire()),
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
    const shown = this.freshFor(uri.fsPath);
    const { ofFunctions, ofRegions } = figuresIn(uri.fsPath, shown);
    return [
      // Overloads have one name, and go by their lines.
      ...functions.map(({ name, first, last }) =>
        lens(first, ofFunctions.get(first) ?? ofFunctions.get(name), {
          [name]: `${uri.fsPath}:${uses.get(name) === 1 ? name : `${first}-${last}`}`,
        }),
      ),
      ...markers.map(({ name, line }) => lens(line, ofRegions.get(name), {})),
      ...(shown ? suggestionLenses(document, shown) : []),
    ];
  }

  /** C for another machine gets no lenses. */
  private async isFirmware({ languageId, uri }: vscode.TextDocument): Promise<boolean> {
    if (languageId === 'riscv' || this.panel.shown || nearestSettingsFile(dirname(uri.fsPath))) return true;
    this.hasPrograms ??= findPrograms().then((programs) => programs.length > 0);
    return this.hasPrograms;
  }

  /** The last profile, unless the file has been edited since. */
  private freshFor(path: string): Shown | undefined {
    const { shown } = this.panel;
    return shown && !this.edits.isEditedSince(path, shown.builtAt) ? shown : undefined;
  }
}

/** Those of functions are by line and by name. */
function figuresIn(
  path: string,
  shown: Shown | undefined,
): { ofFunctions: Map<number | string, string>; ofRegions: Map<string, string> } {
  if (!shown) return { ofFunctions: new Map(), ofRegions: new Map() };
  const { profile, sources } = shown;
  const isHere = ({ file }: Placed): boolean => pathKey((file && sources.find(file)) ?? '') === pathKey(path);
  const ofFunctions = profile.functions.filter(isHere).flatMap(({ name, line = 0, total, calls }) => {
    const share = percent(total, profile.cycles);
    const text = `${counted(total, 'cycle')} on ${profile.core} (${share}) in ${counted(calls, 'call')}`;
    return [[line, text] as const, [name, text] as const];
  });
  const ofRegions = profile.regions.map(({ name, count, mean, max }) => {
    const text = `${passes(count)}: mean ${rounded(mean)} and at most ${grouped(max)} cycles on ${profile.core}`;
    return [name, count > 0 ? text : 'never entered'] as const;
  });
  return { ofFunctions: new Map<number | string, string>(ofFunctions), ofRegions: new Map(ofRegions) };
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
