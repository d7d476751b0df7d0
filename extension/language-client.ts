/** Starts the language server as its own process, once an assembly file or a description is open. */

import * as vscode from 'vscode';
import { loadLazy } from './load-lazy';
import { Restarts } from './restarts';

const LANGUAGES = ['riscv', 'coredsl'];
const WATCHED =
  '**/{*.s,*.S,*.asm,*.inc,*.h,*.c,*.cpp,*.cc,*.hh,*.core_desc,*.ld,*.lds,Makefile,CMakeLists.txt,hartbeat.json,compile_commands.json}';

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
  const { CloseAction, ErrorAction, LanguageClient } = await loadLazy();
  const watcher = vscode.workspace.createFileSystemWatcher(WATCHED);
  const restarts = new Restarts('language server');
  const client: InstanceType<typeof LanguageClient> = new LanguageClient(
    'hartbeat',
    'Hartbeat',
    {
      command: process.execPath,
      args: [context.asAbsolutePath('dist/hartbeat.js'), 'lsp'],
      options: { env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } },
    },
    {
      documentSelector: ['file', 'untitled'].flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language }))),
      synchronize: { fileEvents: watcher },
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => ({
          action: restarts.afterCrash(() => client.start()) ? CloseAction.Restart : CloseAction.DoNotRestart,
          handled: true,
        }),
      },
    },
  );
  context.subscriptions.push(watcher, client);
  await client.start();
}
