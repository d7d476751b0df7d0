/** Gives a file's tests a real VS Code. */

import { mkdirSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { startEditors } from '../../scripts/editor-driver.mjs';

/** Gives a folder a launch.json with one configuration. */
export function writeLaunch(folder, settings) {
  const configurations = [{ type: 'hartbeat', request: 'launch', ...settings }];
  mkdirSync(`${folder}/.vscode`, { recursive: true });
  writeFileSync(`${folder}/.vscode/launch.json`, JSON.stringify({ version: '0.2.0', configurations }));
}

/** Moves the focus from a prompt to the walkthrough, as VS Code may, and checks that the prompt is still open. */
export async function losePromptFocus(page) {
  await page.locator('.getting-started-step.expanded').focus();
  await page.waitForTimeout(500);
  expect(await page.locator('.quick-input-widget').isVisible()).toBe(true);
}

/** Waits until a dialog for saving has filled in the path that it offers. */
export function waitForOfferedPath(page, pattern) {
  return expect.poll(() => page.locator('.quick-input-box input').inputValue()).toMatch(pattern);
}

/** Starts one server and browser for the file's tests, and returns the function that opens a folder in them. */
export function useEditor(options = {}) {
  const running = {};
  beforeAll(async () => {
    running.editors = await startEditors({}, options);
  });
  afterAll(() => running.editors?.stop());
  return async (folder) => {
    const editor = await running.editors.create();
    onTestFinished(async ({ task }) => {
      if (task.result?.state === 'fail')
        await editor.screenshot(`failed ${task.name.replace(/\W+/g, ' ').slice(0, 40)}`);
      await editor.page.close();
    });
    await editor.openFolder(folder, { isTrusted: !options.asksForTrust });
    return editor;
  };
}
