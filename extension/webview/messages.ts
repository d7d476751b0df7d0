/** What the Board view and the extension say to each other. */

import type { BoardState } from '../../debug-adapter/board-protocol';

export interface ToView {
  /** Absent until a program has been started. */
  readonly state: BoardState | undefined;
  readonly isLive: boolean;
  readonly canExport: boolean;
}

export type FromView =
  | { readonly kind: 'ready' }
  | { readonly kind: 'drive'; readonly pin: string; readonly level?: boolean }
  | { readonly kind: 'realTime'; readonly isOn: boolean }
  | { readonly kind: 'window'; readonly seconds: number }
  | { readonly kind: 'export' };

export type Send = (message: FromView) => void;
