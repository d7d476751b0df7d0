/** `npm run test:desktop`: downloads desktop VS Code, and runs suite.cjs in it with the extension loaded. */

import { resolve } from 'node:path';
import { runTests } from '@vscode/test-electron';

await runTests({
  extensionDevelopmentPath: resolve('.'),
  extensionTestsPath: resolve('test/desktop/suite.cjs'),
  launchArgs: [resolve('examples'), '--disable-extensions', '--disable-workspace-trust'],
});
