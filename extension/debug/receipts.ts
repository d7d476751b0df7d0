/** Tells the adapter how much of its output the window has worked through, so that a flood cannot get ahead of it. */

import type * as vscode from 'vscode';
import { onAdapterEvent } from '../support/adapter-events';

/** A custom event comes here by way of the window, behind the `output` events before it. A tracker would see it earlier. */
export function registerReceipts(): vscode.Disposable {
  return onAdapterEvent('hartbeat.wantsReceipt', (receipt, session) => {
    // It fails only if the session has ended since.
    session.customRequest('hartbeat.receipt', receipt).then(undefined, () => {});
  });
}
