/** A bundle of its own, since it is large and only assembly and descriptions need it. */

export { CloseAction, ErrorAction, LanguageClient } from 'vscode-languageclient/node';
