/** The Board view: a panel beside the code, which follows the active session's board while it is visible. */

import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { type BoardState, DEFAULT_WINDOW } from '../../debug-adapter/board-protocol';
import { DEBUG_TYPE, onAdapterEvent, request } from '../support/adapter-events';
import { openPanel } from '../support/panels';
import { plain } from '../support/plain-text';
import { isFromBoard } from '../support/view-messages';
import type { FromBoard, ToBoard } from '../webview/messages';

/** The milliseconds between one look at the board and the next. */
const INTERVAL = 33;

export class BoardView implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  /** Once the user has closed it, only the command opens it. */
  private wasClosed = false;
  /** Absent once the run has ended. */
  private session: vscode.DebugSession | undefined;
  private state: BoardState | undefined;
  private vcdAtEnd: string | undefined;
  private window = DEFAULT_WINDOW;
  private lastShown = '';
  private isPolling = false;
  private readonly ended = new WeakSet<vscode.DebugSession>();

  private readonly listeners = vscode.Disposable.from(
    vscode.commands.registerCommand('hartbeat.showBoard', () => this.open(false)),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      resolveDebugConfigurationWithSubstitutedVariables: (_, given) => ({ realTime: 'auto', ...given }),
    }),
    vscode.debug.onDidStartDebugSession((session) => this.follow(session)),
    vscode.debug.onDidChangeActiveDebugSession((session) => this.follow(session)),
    vscode.debug.onDidTerminateDebugSession((session) => this.leave(session)),
    // It comes with every stop and all through a run, so this also sees a restart on another board.
    onAdapterEvent('hartbeat.cycles', ({ board }, session) => {
      if (session === this.session && board !== this.state?.board) void this.look();
    }),
    onAdapterEvent('hartbeat.boardAtEnd', ({ state, vcd }, session) => {
      if (this.session && session !== this.session) return;
      this.vcdAtEnd = vcd;
      this.leave(session);
      this.accept(state);
    }),
  );

  constructor(private readonly context: vscode.ExtensionContext) {}

  dispose(): void {
    this.listeners.dispose();
    this.panel?.dispose();
  }

  private follow(session: vscode.DebugSession | undefined): void {
    if (session?.type !== DEBUG_TYPE || session === this.session || this.ended.has(session)) return;
    this.session = session;
    this.state = undefined;
    this.vcdAtEnd = undefined;
    void this.poll();
  }

  private leave(session: vscode.DebugSession): void {
    this.ended.add(session);
    if (session === this.session) this.session = undefined;
    this.show();
  }

  private open(preserveFocus: boolean): void {
    this.wasClosed = false;
    if (this.panel) {
      this.panel.reveal(undefined, preserveFocus);
      return;
    }
    const panel = openPanel(this.context, 'board', 'Board', preserveFocus);
    this.panel = panel;
    panel.webview.onDidReceiveMessage((message: unknown) => isFromBoard(message) && this.receive(message));
    panel.onDidChangeViewState(() => this.poll());
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.wasClosed = true;
    });
  }

  private async receive(message: FromBoard): Promise<void> {
    const { session } = this;
    switch (message.kind) {
      case 'ready':
        this.lastShown = '';
        this.show();
        return this.poll();
      case 'window':
        this.window = message.seconds;
        return;
      case 'drive':
        return session && request(session, 'hartbeat.drivePin', { pin: message.pin, level: message.level });
      case 'realTime':
        return session && request(session, 'hartbeat.setRealTime', { realTime: message.isOn });
      case 'export':
        return this.exportVcd().catch((error: Error) => {
          void vscode.window.showErrorMessage(`Hartbeat: the VCD file was not written: ${plain(error.message)}`);
        });
    }
  }

  private async poll(): Promise<void> {
    if (this.isPolling) return;
    this.isPolling = true;
    while (this.session && this.panel?.visible) {
      await this.look();
      await new Promise((resolve) => setTimeout(resolve, INTERVAL));
    }
    this.isPolling = false;
  }

  private async look(): Promise<void> {
    const { session } = this;
    // A session refuses while it starts and while it ends, which is nothing to tell the user.
    const state: BoardState | undefined = await session
      ?.customRequest('hartbeat.board', { window: this.window })
      .then(undefined, () => undefined);
    if (state && session === this.session) this.accept(state);
  }

  private accept(state: BoardState): void {
    this.state = state;
    if (!this.panel && !this.wasClosed && state.leds.length + state.buttons.length > 0) this.open(true);
    this.show();
  }

  private show(): void {
    const isLive = this.session !== undefined;
    const message: ToBoard = { state: this.state, isLive, canExport: isLive || this.vcdAtEnd !== undefined };
    const text = JSON.stringify(message);
    if (text !== this.lastShown) void this.panel?.webview.postMessage(message);
    this.lastShown = text;
  }

  /** The dump is taken before the dialog opens, since the run goes on behind it. */
  private async exportVcd(): Promise<void> {
    const vcd: string | undefined = this.session
      ? (await this.session.customRequest('hartbeat.vcd')).vcd
      : this.vcdAtEnd;
    if (vcd === undefined) return;
    const folder = vscode.workspace.workspaceFolders?.at(0)?.uri ?? vscode.Uri.file(homedir());
    const file = await vscode.window.showSaveDialog({
      defaultUri: vscode.Uri.joinPath(folder, 'waveform.vcd'),
      filters: { 'Value change dump': ['vcd'] },
    });
    if (file) await vscode.workspace.fs.writeFile(file, Buffer.from(vcd));
  }
}
