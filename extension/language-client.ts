/** Starts the language server as its own process, once an assembly file or a description is open. */

import * as vscode from 'vscode';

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
  const { LanguageClient } = await import('vscode-languageclient/node');
  const watcher = vscode.workspace.createFileSystemWatcher(WATCHED);
  const client = new LanguageClient(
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
    },
  );
  context.subscriptions.push(watcher, client);
  await client.start();
}
