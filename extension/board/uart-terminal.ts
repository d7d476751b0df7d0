/** Shows a session's UART as a terminal that can be typed into. */

import * as vscode from 'vscode';
import type { OutputData } from '../../debug-adapter/events';
import { DEBUG_TYPE, request } from '../support/adapter-events';
import { TerminalFilter } from './terminal-filter';
import { TerminalNewlines } from './terminal-newlines';

interface Message {
  readonly event?: string;
  readonly body?: { readonly category?: string; readonly output?: string; readonly data?: OutputData };
}

/** The parameters of the escape sequences for Hartbeat's own lines. */
const STYLES = { error: '1;31', warning: '33', note: '36' };

/** One terminal serves one session after another, so that they do not pile up. */
export class UartTerminal implements vscode.Disposable {
  private readonly written = new vscode.EventEmitter<string>();
  private terminal: vscode.Terminal | undefined;
  private session: vscode.DebugSession | undefined;
  private hasPrinted = false;
  private filter = new TerminalFilter();
  private newlines = new TerminalNewlines();
  /** Output that came before the terminal had opened. */
  private early: string[] | undefined;

  private readonly listeners = vscode.Disposable.from(
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: (session) => this.track(session),
    }),
    vscode.commands.registerCommand('hartbeat.showUart', () => this.open().show()),
  );

  dispose(): void {
    this.listeners.dispose();
    this.terminal?.dispose();
  }

  private track(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    this.session = session;
    this.hasPrinted = false;
    this.filter = new TerminalFilter();
    this.newlines = new TerminalNewlines();
    this.open();
    this.print('\x1bc');
    return {
      onDidSendMessage: ({ event, body }: Message) => {
        if (session !== this.session) return;
        // Firmware may wait for a key, crash or exit without printing anything. A profile has its own panel.
        if (event === 'hartbeat.program' && !session.configuration.profile) this.open().show(true);
        if (event !== 'output' || body?.output === undefined) return;
        if (body.category === 'stdout') this.printFirmware(body.data?.printed ?? body.output);
        else if (body.output.trimStart().startsWith('Hartbeat: ')) this.printNote(body.output, body.category);
      },
      onWillStopSession: () => {
        if (session === this.session) this.session = undefined;
      },
    };
  }

  private printFirmware(text: string): void {
    if (!this.hasPrinted) this.open().show(true);
    this.hasPrinted = true;
    this.print(this.newlines.pass(this.filter.pass(text)));
  }

  private printNote(text: string, category: string | undefined): void {
    const kind =
      category === 'stderr' ? 'error' : text.trimStart().startsWith('Hartbeat: warning: ') ? 'warning' : 'note';
    this.print(`\x1b[0;${STYLES[kind]}m${text.replaceAll('\n', '\r\n')}\x1b[0m`);
  }

  private print(text: string): void {
    if (this.early) this.early.push(text);
    else this.written.fire(text);
  }

  private type(keys: string): void {
    const enter = vscode.workspace.getConfiguration('hartbeat').get('uart.enter') === 'LF' ? '\n' : '\r';
    const text = keys.replaceAll('\r', enter);
    this.newlines.typed(text);
    if (this.session) void request(this.session, 'hartbeat.input', { text });
  }

  private open(): vscode.Terminal {
    if (this.terminal) return this.terminal;
    this.early = [];
    const pty: vscode.Pseudoterminal = {
      onDidWrite: this.written.event,
      open: () => {
        this.written.fire(this.early?.join('') ?? '');
        this.early = undefined;
      },
      close: () => {
        this.terminal = undefined;
        this.early = undefined;
      },
      handleInput: (keys) => this.type(keys),
    };
    this.terminal = vscode.window.createTerminal({
      name: 'UART',
      pty,
      iconPath: new vscode.ThemeIcon('plug'),
      isTransient: true,
    });
    return this.terminal;
  }
}
