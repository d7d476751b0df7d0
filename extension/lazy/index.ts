/** A bundle of its own, for what is too large to load while the extension activates. */

export { CloseAction, ErrorAction, LanguageClient } from 'vscode-languageclient/node';
export { isBuiltFrom } from '../../simulator/debug/program-sources';
export { readSavedSweep } from '../../simulator/sweep/saved';
export { headerOf } from './header';
export { BUILT_IN, coreOfBoard, describeFile } from './machines';
