/** Starts the language server as its own process, once an assembly file or a description is open. */

import * as vscode from 'vscode';
import { childOf, reportFailureToStart } from '../support/child-processes';
import { loadLanguageClient } from '../support/load-lazy';
import { Restarts } from '../support/restarts';

const LANGUAGES = ['riscv', 'coredsl'];

export function registerLanguageClient(context: vscode.ExtensionContext): vscode.Disposable {
  let isStarted = false;
  const startFor = ({ languageId }: vscode.TextDocument): void => {
    if (isStarted || !LANGUAGES.includes(languageId)) return;
    isStarted = true;
    void start(context);
  };
  vscode.workspace.textDocuments.forEach(startFor);
  return vscode.workspace.onDidOpenTextDocument(startFor);
}

async function start(context: vscode.ExtensionContext): Promise<void> {
  const { CloseAction, ErrorAction, LanguageClient } = await loadLanguageClient();
  const child = childOf(context, 'language server', ['lsp']);
  const restarts = new Restarts(child.name);
  let hasRun = false;
  // Its own notifications say only that something has failed.
  class Client extends LanguageClient {
    override error(message: string, data?: unknown): void {
      super.error(message, data, false);
    }
  }
  const client: Client = new Client(
    'hartbeat',
    'Hartbeat',
    { command: child.command, args: child.args, options: { env: { ...process.env, ...child.env } } },
    {
      documentSelector: ['file', 'untitled'].flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language }))),
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => {
          const isRestarted = hasRun && restarts.afterCrash(() => client.start());
          return { action: isRestarted ? CloseAction.Restart : CloseAction.DoNotRestart, handled: true };
        },
      },
    },
  );
  context.subscriptions.push(client);
  // If the server ends at once, `start` may resolve all the same.
  await client.start().catch(() => {});
  hasRun = client.isRunning();
  if (!hasRun) await reportFailureToStart(child);
}
