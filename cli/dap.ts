/** `hartbeat dap` */

import { type Command, Option } from 'commander';
import { keepYoungGenerationSmall } from './young-generation';

export function addDapCommand(program: Command): void {
  program
    .command('dap')
    .description('serve the Debug Adapter Protocol on standard input and output')
    // Hartbeat's extension gives this. It is no launch setting, so that no launch.json can turn off being asked.
    .addOption(new Option('--for-extension').hideHelp())
    .action(async ({ forExtension = false }) => {
      const { serveOnStandardStreams } = await import('../debug-adapter/session');
      keepYoungGenerationSmall();
      serveOnStandardStreams(forExtension);
    });
}
