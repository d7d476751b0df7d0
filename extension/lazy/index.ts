/** A bundle of its own, for what is too large to load while the extension activates. */

export { CloseAction, ErrorAction, LanguageClient } from 'vscode-languageclient/node';
export { readSavedSweep } from '../../simulator/sweep/saved';
export { isBuiltFrom } from './built-from';
