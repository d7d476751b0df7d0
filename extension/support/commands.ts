/** Registers commands whose bad input is a message to the user, and no failure of the extension. */

import * as vscode from 'vscode';
import { InputError } from '../../simulator/support/errors';
import { plain } from './plain-text';

/** For an input box: says what is wrong with a text that `parse` refuses. */
export function complaintOf(parse: (text: string) => unknown): (text: string) => string | undefined {
  return (text) => {
    try {
      return void parse(text);
    } catch (error) {
      return plain((error as Error).message);
    }
  };
}

/** Each gets `hartbeat.` before its name. */
export function registerCommands(commands: Record<string, (...given: never[]) => unknown>): vscode.Disposable {
  const registered = Object.entries(commands).map(([name, action]) =>
    vscode.commands.registerCommand(`hartbeat.${name}`, async (...given: never[]) => {
      try {
        await action(...given);
      } catch (error) {
        if (!(error instanceof InputError || error instanceof vscode.FileSystemError)) throw error;
        void vscode.window.showErrorMessage(`Hartbeat: ${plain(error.message)}`);
      }
    }),
  );
  return vscode.Disposable.from(...registered);
}
