/** A client of `hartbeat lsp`, which runs as its own process. */

import { spawn } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';
import { createMessageConnection } from 'vscode-languageserver/node';
import { HARTBEAT } from './command';

export async function startServer(folder, capabilities = {}) {
  const child = spawn(process.execPath, [HARTBEAT, 'lsp', '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const connection = createMessageConnection(child.stdout, child.stdin);
  const waiting = new Map();
  const logged = [];
  const registrations = [];
  onTestFinished(() => {
    connection.dispose();
    child.kill();
  });
  connection.onNotification('textDocument/publishDiagnostics', ({ uri, diagnostics }) =>
    waiting.get(uri)?.(diagnostics),
  );
  connection.onNotification('window/logMessage', ({ message }) => logged.push(message));
  connection.onRequest('client/registerCapability', (request) => void registrations.push(...request.registrations));
  connection.listen();
  const rootUri = folder ? pathToFileURL(folder).href : null;
  await connection.sendRequest('initialize', { processId: null, rootUri, capabilities });
  await connection.sendNotification('initialized', {});
  const open = async (file, text) => {
    const uri = file.startsWith('untitled:') ? file : pathToFileURL(file).href;
    const document = new OpenDocument(connection, uri, () => new Promise((resolve) => waiting.set(uri, resolve)));
    await document.send('didOpen', text, { textDocument: { uri, languageId: 'riscv', version: 1, text } });
    return document;
  };
  return { connection, child, logged, registrations, open };
}

class OpenDocument {
  version = 1;

  constructor(
    readonly connection,
    readonly uri,
    readonly nextDiagnostics,
  ) {}

  async send(kind, text, params) {
    const published = this.nextDiagnostics();
    this.text = text;
    await this.connection.sendNotification(`textDocument/${kind}`, params);
    this.diagnostics = await published;
  }

  change(text) {
    const textDocument = { uri: this.uri, version: ++this.version };
    return this.send('didChange', text, { textDocument, contentChanges: [{ text }] });
  }

  /** Each as `line marked-text: message`, with lines from 1. */
  get problems() {
    return this.diagnostics.map(({ range, message }) => `${range.start.line + 1} ${this.textAt(range)}: ${message}`);
  }

  textAt({ start, end }) {
    return this.text.split(/\r?\n/)[start.line].slice(start.character, end.character);
  }

  /** The place of the `^` in `marked`, which is otherwise a piece of the text. */
  positionOf(marked) {
    const index = this.text.indexOf(marked.replace('^', ''));
    if (index < 0) throw new Error(`the document has no ${marked}`);
    const lines = this.text.slice(0, index + marked.indexOf('^')).split('\n');
    return { line: lines.length - 1, character: lines.at(-1).length };
  }

  ask(method, marked = undefined, rest = {}) {
    const position = marked && this.positionOf(marked);
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uri },
      position,
      ...rest,
    });
  }
}

/** Each edit has to lie on one line. */
export function applyEdits(text, edits) {
  const lines = text.split('\n');
  for (const {
    range: { start, end },
    newText,
  } of edits.toSorted((a, b) => b.range.start.character - a.range.start.character)) {
    lines[start.line] = lines[start.line].slice(0, start.character) + newText + lines[start.line].slice(end.character);
  }
  return lines.join('\n');
}
