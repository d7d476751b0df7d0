/** What the parts of the adapter can do with the editor at the other end. */

import type { DebugProtocol } from '@vscode/debugprotocol';
import type { CustomEvents } from './events';

export interface Events extends CustomEvents {
  breakpoint: DebugProtocol.BreakpointEvent['body'];
  exited: DebugProtocol.ExitedEvent['body'];
  initialized: undefined;
  output: DebugProtocol.OutputEvent['body'];
  stopped: DebugProtocol.StoppedEvent['body'];
  terminated: undefined;
}

export interface Client {
  send<Name extends keyof Events>(event: Name, body: Events[Name]): void;
  /** Lines and paths are counted and spelt as the client asked at `initialize`. */
  toLine(line: number): number;
  fromLine(line: number): number;
  toSource(path: string): DebugProtocol.Source;
  fromPath(path: string): string;
}

export const THREAD_ID = 1;
