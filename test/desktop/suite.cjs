/** Runs inside VS Code's extension host: stops the primes example at a breakpoint, and reads a register. */

const assert = require('node:assert/strict');
const vscode = require('vscode');

exports.run = async () => {
  const [folder] = vscode.workspace.workspaceFolders;
  const source = await vscode.workspace.openTextDocument(vscode.Uri.joinPath(folder.uri, 'primes/primes.c'));
  const position = source.positionAt(source.getText().indexOf('print_number(by_sieve)'));
  vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(new vscode.Location(source.uri, position))]);
  const stopped = new Promise((resolve) => {
    vscode.debug.registerDebugAdapterTrackerFactory('hartbeat', {
      createDebugAdapterTracker: (session) => ({
        onDidSendMessage: ({ event }) => event === 'stopped' && resolve(session),
      }),
    });
  });
  const program = vscode.Uri.joinPath(folder.uri, 'primes/primes.elf').fsPath;
  assert.ok(
    await vscode.debug.startDebugging(folder, { type: 'hartbeat', request: 'launch', name: 'Primes', program }),
  );

  const session = await stopped;
  const { stackFrames } = await session.customRequest('stackTrace', { threadId: 1 });
  assert.equal(stackFrames[0].line, position.line + 1);
  assert.equal(Number((await session.customRequest('evaluate', { expression: '$a0' })).result), 303);
  await vscode.debug.stopDebugging(session);
};
