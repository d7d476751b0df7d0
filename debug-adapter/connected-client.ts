/** The client at the other end of the protocol. It gets only the events that it has asked for, in its own ways of counting. */

import { isAbsolute } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { InputError } from '../simulator';
import { baseName } from '../simulator/support/file-name';
import { printable } from '../simulator/support/format';
import { Backlog } from './backlog';
import type { Client, Events } from './client';
import { ConsoleLines } from './console-lines';
import type { OutputData } from './events';

/** The memory references that are remembered for `memory` events. */
const MOST_REFERENCES = 64;
/** An event costs many times what a log point's hit does, so up to this many lines share one. */
const MOST_LOGGED = 100;

export class ConnectedClient implements Client {
  readonly backlog = new Backlog((position) => this.send('hartbeat.wantsReceipt', { position }));
  private readonly consoleLines = new ConsoleLines();
  private capabilities: Partial<DebugProtocol.InitializeRequestArguments> = {};
  private endsInNewline = true;
  /** The lines of log points that have yet to be sent. */
  private logged: string[] = [];
  /** By memory reference, the offsets between which the client has read. */
  private readonly readRanges = new Map<string, { readonly start: number; readonly end: number }>();

  constructor(
    readonly isOurEditor: boolean,
    private readonly sendEvent: (event: string, body: unknown) => void,
  ) {}

  initialize(request: DebugProtocol.InitializeRequestArguments): void {
    const { pathFormat } = request;
    if (pathFormat && pathFormat !== 'path' && pathFormat !== 'uri')
      throw new InputError(`"pathFormat" is "path" or "uri", and not "${pathFormat}"`);
    this.capabilities = request;
  }

  get isVsCode(): boolean {
    return this.isOurEditor || this.capabilities.clientID === 'vscode';
  }

  get isBehind(): boolean {
    return this.backlog.isFull;
  }

  get showsProgress(): boolean {
    return this.capabilities.supportsProgressReporting === true;
  }

  /** Many clients show these two without saying so, and they harm no other. */
  get showsTypes(): boolean {
    return this.capabilities.supportsVariableType !== false;
  }

  get showsMemory(): boolean {
    return this.capabilities.supportsMemoryReferences !== false;
  }

  send<Name extends keyof Events>(event: Name, body: Events[Name]): void {
    this.flushLog();
    if (event === 'output') this.output(body as Events['output']);
    else if (event === 'invalidated') this.invalidate(body);
    else this.sendEvent(event, body);
  }

  log(line: string): void {
    if (this.logged.push(line) === 1) queueMicrotask(() => this.flushLog());
    if (this.logged.length >= MOST_LOGGED) this.flushLog();
  }

  note(text: string, category: 'console' | 'stderr' = 'console'): void {
    this.flushLog();
    this.send('output', { category, output: `${this.endsInNewline ? '' : '\n'}Hartbeat: ${printable(text)}\n` });
  }

  notify(severity: 'warning' | 'error', text: string): void {
    this.note(`${severity}: ${text}`, severity === 'error' ? 'stderr' : 'console');
    this.send('hartbeat.notice', { severity, text: printable(text) });
  }

  /** The client may be showing these bytes, and is told when an edit may have changed them. */
  noteRead({ memoryReference, offset = 0, count }: DebugProtocol.ReadMemoryArguments): void {
    const { readRanges } = this;
    const { start = offset, end = offset } = readRanges.get(memoryReference) ?? {};
    readRanges.delete(memoryReference);
    readRanges.set(memoryReference, { start: Math.min(start, offset), end: Math.max(end, offset + count) });
    if (readRanges.size > MOST_REFERENCES) readRanges.delete([...readRanges.keys()][0]);
  }

  toLine(line: number): number {
    return line - shiftFor(this.capabilities.linesStartAt1);
  }

  fromLine(line: number): number {
    return line + shiftFor(this.capabilities.linesStartAt1);
  }

  toColumn(column: number): number {
    return column - shiftFor(this.capabilities.columnsStartAt1);
  }

  fromColumn(column: number): number {
    return column + shiftFor(this.capabilities.columnsStartAt1);
  }

  /** A relative path, of a file that was not found, has no URI. */
  toSource(path: string): DebugProtocol.Source {
    if (this.capabilities.pathFormat !== 'uri') return { name: baseName(path), path };
    return { name: baseName(path), path: isAbsolute(path) ? pathToFileURL(path).href : undefined };
  }

  fromPath(path: string): string {
    if (this.capabilities.pathFormat !== 'uri' || !/^file:/i.test(path)) return path;
    try {
      return fileURLToPath(path);
    } catch {
      throw new InputError(`"${path}" is not the URI of a file on this computer`);
    }
  }

  private flushLog(): void {
    const { logged } = this;
    if (logged.length === 0) return;
    this.logged = [];
    this.output({ category: 'console', output: `${logged.join('\n')}\n` });
  }

  private output(body: Events['output']): void {
    this.endsInNewline = body.output.endsWith('\n');
    if (!this.isOurEditor) {
      this.sendEvent('output', body);
      return;
    }
    for (const piece of this.forDebugConsole(body)) {
      this.sendEvent('output', piece);
      this.backlog.add(piece.output);
    }
  }

  private forDebugConsole(body: Events['output']): Events['output'][] {
    if (body.category !== 'stdout') {
      this.consoleLines.interrupt();
      return [body];
    }
    return this.consoleLines.cut(body.output).map(({ output, printed }) => {
      const data: OutputData | undefined = output === printed ? undefined : { printed };
      return { ...body, output, data };
    });
  }

  private invalidate(body: unknown): void {
    if (this.capabilities.supportsInvalidatedEvent) this.sendEvent('invalidated', body);
    if (!this.capabilities.supportsMemoryEvent) return;
    for (const [memoryReference, { start, end }] of this.readRanges)
      this.sendEvent('memory', { memoryReference, offset: start, count: end - start });
  }
}

/** Lines and columns count from 1, unless the client says otherwise. */
function shiftFor(startsAt1: boolean | undefined): number {
  return startsAt1 === false ? 1 : 0;
}
