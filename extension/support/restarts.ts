/** Decides whether a process that has crashed is started again at once, and tells the user. */

import * as vscode from 'vscode';

/** More crashes than this within the period, in milliseconds, would probably go on for ever. */
const MOST_RESTARTS = 2;
const PERIOD = 3 * 60_000;

export class Restarts {
  private crashes: number[] = [];

  constructor(private readonly name: string) {}

  /** Returns whether to start it again now. If not, the user is offered `restart`. */
  afterCrash(restart: () => unknown): boolean {
    const now = Date.now();
    this.crashes = [...this.crashes.filter((time) => now - time < PERIOD), now];
    const { length } = this.crashes;
    if (length <= MOST_RESTARTS) {
      void vscode.window.showWarningMessage(`Hartbeat's ${this.name} crashed, and has been started again.`);
      return true;
    }
    void vscode.window
      .showErrorMessage(`Hartbeat's ${this.name} has crashed ${length} times in three minutes.`, 'Restart')
      .then((answer) => answer && restart());
    return false;
  }
}
