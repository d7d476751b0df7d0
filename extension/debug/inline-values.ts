/** Shows the values of local variables at the ends of the lines that have run. */

import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { DEBUG_TYPE } from '../support/adapter-events';

/** Comments and literals, which are skipped, or a name that is not a member. */
const WORD = /\/\/.*|\/\*.*?(?:\*\/|$)|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?:\.|->)\s*\w+|\d\w*|([A-Za-z_]\w*)/g;

/** The provider exists only during a session of ours, so that other debuggers keep their own behaviour. */
export function registerInlineValues(): vscode.Disposable {
  let provider: vscode.Disposable | undefined;
  const listener = vscode.debug.onDidChangeActiveDebugSession((session) => {
    provider?.dispose();
    provider = undefined;
    if (session?.type !== DEBUG_TYPE) return;
    provider = vscode.languages.registerInlineValuesProvider(['c', 'cpp'], {
      provideInlineValues: (document, _, context) => inlineValues(session, document, context).catch(() => []),
    });
  });
  return new vscode.Disposable(() => {
    listener.dispose();
    provider?.dispose();
  });
}

/** Each variable is shown once, on the last line up to the stop that names it. */
async function inlineValues(
  session: vscode.DebugSession,
  document: vscode.TextDocument,
  context: vscode.InlineValueContext,
): Promise<vscode.InlineValue[]> {
  const { scopes }: DebugProtocol.ScopesResponse['body'] = await session.customRequest('scopes', {
    frameId: context.frameId,
  });
  const locals = scopes.find(({ presentationHint }) => presentationHint === 'locals');
  if (!locals?.line) return [];
  const { variables }: DebugProtocol.VariablesResponse['body'] = await session.customRequest('variables', locals);
  const unshown = new Map(variables.map(({ name, value }) => [name, value]));
  const values: vscode.InlineValue[] = [];
  for (let line = context.stoppedLocation.end.line; line >= locals.line - 1; line--) {
    for (const { 1: name, index } of document.lineAt(line).text.matchAll(WORD)) {
      const value = unshown.get(name);
      if (!unshown.delete(name)) continue;
      values.push(
        new vscode.InlineValueText(new vscode.Range(line, index, line, index + name.length), `${name} = ${value}`),
      );
    }
  }
  return values;
}
