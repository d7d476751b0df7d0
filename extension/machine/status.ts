/** Shows the board and the core in the status bar: those of the session, or else those of the next run. */

import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { CyclesEvent } from '../../debug-adapter/events';
import { activeSession, onAdapterEvent } from '../support/adapter-events';
import { loadLazy } from '../support/load-lazy';
import { plain } from '../support/plain-text';
import { activeFile } from '../support/programs';
import { choose } from './choice';
import { activeSettingsFile, chosenIn, type MachinePart, settingsFileOf } from './settings-file';

const RISCV_FILE = /\.(s|sx|asm|elf|axf|(board|core)\.json)$/i;
const ICONS: Readonly<Record<MachinePart, string>> = { board: 'circuit-board', core: 'chip' };

export class MachineStatus implements vscode.Disposable {
  private readonly items = { board: createItem('board', 'Board', -1), core: createItem('core', 'Core', -2) };
  private readonly watcher = vscode.workspace.createFileSystemWatcher('**/{hartbeat.json,*.board.json}');
  private running: (CyclesEvent & { readonly session: vscode.DebugSession }) | undefined;
  /** Where the settings of each session's program come from, and those of the latest. */
  private readonly programs = new WeakMap<vscode.DebugSession, string>();
  private lastProgram: string | undefined;
  /** By board. Reading a board's file can mean reading a large SVD file. */
  private readonly defaultCores = new Map<string, string | undefined>();

  private readonly listeners = vscode.Disposable.from(
    vscode.commands.registerCommand('hartbeat.chooseBoard', () => this.choose('board')),
    vscode.commands.registerCommand('hartbeat.chooseCore', () => this.choose('core')),
    vscode.window.tabGroups.onDidChangeTabs(() => this.render()),
    vscode.window.onDidChangeActiveTextEditor(() => this.render()),
    ...[this.watcher.onDidCreate, this.watcher.onDidChange, this.watcher.onDidDelete].map((on) =>
      on(() => {
        this.defaultCores.clear();
        this.render();
      }),
    ),
    onAdapterEvent('hartbeat.program', ({ settingsFrom }, session) => {
      this.programs.set(session, settingsFrom);
      this.lastProgram = settingsFrom;
    }),
    onAdapterEvent('hartbeat.cycles', (event, session) => {
      const isSame = event.board === this.running?.board && event.core === this.running.core;
      this.running = { ...event, session };
      if (!isSame) this.render();
    }),
    vscode.debug.onDidTerminateDebugSession((session) => {
      if (session === this.running?.session) this.running = undefined;
      this.render();
    }),
  );

  constructor() {
    this.render();
  }

  dispose(): void {
    for (const each of [this.listeners, this.watcher, this.items.board, this.items.core]) each.dispose();
  }

  private async choose(part: MachinePart): Promise<void> {
    await choose(part, this.settingsFile);
    this.render();
  }

  /** That of the program which is running, whatever tab is active. A tab with no file, such as a profile, is about the last. */
  private get settingsFile(): string | undefined {
    const session = activeSession();
    const program =
      (session && this.programs.get(session)) ?? (activeFile()?.scheme === 'file' ? undefined : this.lastProgram);
    return program ? settingsFileOf(program) : activeSettingsFile();
  }

  private render(): void {
    const file = this.settingsFile;
    const isShown = this.running || (file && existsSync(file)) || RISCV_FILE.test(activeFile()?.path ?? '');
    const names = this.running ?? (file ? this.namesIn(file) : undefined);
    for (const part of ['board', 'core'] as const) {
      const item = this.items[part];
      const name = names?.[part] && plain(basename(names[part]).replace(/(\.(core|board))?\.jsonc?$/i, ''));
      item.text = `$(${ICONS[part]}) ${name || `auto ${part}`}`;
      item.tooltip = `The ${part} that Hartbeat simulates. Click to choose another.`;
      if (isShown) item.show();
      else item.hide();
    }
  }

  private namesIn(file: string): Record<MachinePart, string | undefined> {
    const [board, core] = [chosenIn(file, 'board'), chosenIn(file, 'core')];
    if (core || !board) return { board, core };
    if (!this.defaultCores.has(board)) {
      this.defaultCores.set(board, undefined);
      void loadLazy().then(({ coreOfBoard }) => {
        this.defaultCores.set(board, coreOfBoard(board));
        this.render();
      });
    }
    return { board, core: this.defaultCores.get(board) };
  }
}

function createItem(part: MachinePart, title: string, priority: number): vscode.StatusBarItem {
  const item = vscode.window.createStatusBarItem(`hartbeat.${part}`, vscode.StatusBarAlignment.Left, priority);
  item.name = `Hartbeat ${title}`;
  item.command = `hartbeat.choose${title}`;
  return item;
}
