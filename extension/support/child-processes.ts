/** How the debug adapter and the language server are started, and what the user is told if one does not start. */

import { execFile } from 'node:child_process';
import * as vscode from 'vscode';
import { plain } from './plain-text';

export interface Child {
  /** As messages call it. */
  readonly name: string;
  readonly command: string;
  readonly args: string[];
  /** On top of the editor's own. */
  readonly env: Record<string, string>;
}

const PATIENCE = 10_000;
const LONGEST_REASON = 400;

/** In desktop VS Code, `execPath` is the editor itself, which the variable turns into a Node. */
export function childOf(context: vscode.ExtensionContext, name: string, words: readonly string[]): Child {
  const args = [context.asAbsolutePath('dist/hartbeat.js'), ...words];
  return { name, command: process.execPath, args, env: { ELECTRON_RUN_AS_NODE: '1' } };
}

/** VS Code drops what a debug adapter writes to standard error, so the child is run once more to hear it. */
export async function reportFailureToStart({ name, command, args, env }: Child): Promise<void> {
  const reason = await new Promise<string>((resolve) => {
    const options = { env: { ...process.env, ...env }, timeout: PATIENCE, windowsHide: true };
    const { stdin } = execFile(command, args, options, (error, _, stderr) => {
      const lines = stderr.split('\n').filter((line) => line.trim() !== '');
      // Node prints the line that threw before the error, and its stack after.
      const said = lines.find((line) => /^\S*(: )?error\b/i.test(line)) ?? lines.at(-1);
      const ending = error?.signal ? `it was ended by ${error.signal}` : `it ended with ${error?.code ?? 0}`;
      resolve(said ?? `${ending}, and gave no reason`);
    });
    stdin?.on('error', () => {}).end();
  });
  void vscode.window.showErrorMessage(`Hartbeat's ${name} did not start: ${plain(reason.slice(0, LONGEST_REASON))}`);
}
