/** The four projects of tests. Descriptions are imported as modules, as in the build. */

import { defineConfig } from 'vitest/config';
import { descriptionModule } from './scripts/core-desc.mjs';

const descriptions = {
  name: 'core-desc',
  transform: (text, id) => (id.endsWith('.core_desc') ? descriptionModule(id, text) : undefined),
};

const project = (name, timeout) => ({
  extends: true,
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    setupFiles: 'test/support/setup.ts',
    testTimeout: timeout,
    hookTimeout: timeout,
    expect: { poll: { timeout: 40_000 } },
  },
});

export default defineConfig({
  plugins: [descriptions],
  test: {
    maxWorkers: 2,
    projects: [project('unit', 60_000), project('slow', 120_000), project('full', 180_000), project('editor', 600_000)],
  },
});
