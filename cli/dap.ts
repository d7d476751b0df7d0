/** `hartbeat dap` */

import type { Command } from 'commander';

export function addDapCommand(program: Command): void {
  program
    .command('dap')
    .description('serve the Debug Adapter Protocol on standard input and output')
    .action(async () => {
      const { serveOnStandardStreams } = await import('../debug-adapter/session');
      serveOnStandardStreams();
    });
}
