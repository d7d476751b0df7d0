/** `hartbeat lsp` */

import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { exitIfClosed } from './output';

export function addLspCommand(program: Command): void {
  program
    .command('lsp')
    .description('serve the Language Server Protocol for assembly and CoreDSL on standard input and output')
    // Editors add these to the command of any server.
    .addOption(new Option('--stdio').hideHelp())
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .action(() => {
      // It is a bundle of its own, which keeps it out of the start-up of the other commands.
      const server: typeof import('../language-server/server') = require(join(__dirname, 'language-server.js'));
      process.stdout.on('error', exitIfClosed);
      server.serveOnStandardStreams();
    });
}
