/** Drives a real VS Code, with the packed .vsix installed, in Chromium. The tests and the screenshots use it. */

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { currentCodeServer, startCodeServer } from './code-server.mjs';

const ROOT = fileURLToPath(new URL('../', import.meta.url));
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'window.autoDetectColorScheme': true,
  'editor.minimap.enabled': false,
  'debug.toolBarLocation': 'docked',
  'terminal.integrated.gpuAcceleration': 'off',
  'files.autoSave': 'off',
  'chat.disableAIFeatures': true,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.preferredDarkColorTheme': 'Dark Modern',
  'workbench.preferredLightColorTheme': 'Light Modern',
};
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const found =
    process.env.CHROMIUM ??
    ['chromium', 'chromium-browser', 'google-chrome']
      .flatMap((name) => folders.map((folder) => join(folder, name)))
      .find(existsSync);
  if (!found) throw new Error('Chromium is not on the PATH. Install it, or set CHROMIUM.');
  return found;
}

export async function launchBrowser() {
  return chromium.launch({ executablePath: findChromium(), args: QUIET });
}

/**
 * Makes the installed adapter and language server start as they do under Electron. VS Code takes NODE_OPTIONS away from
 * its children, so the script goes into their launcher. Returns that file.
 */
function imitateElectron(extensions) {
  const installed = readdirSync(extensions).find((name) => name.startsWith('hartbeat.'));
  const launcher = join(extensions, installed, 'dist', 'hartbeat.js');
  const preload = `require(${JSON.stringify(`${ROOT}test/support/as-electron.cjs`)});`;
  writeFileSync(
    launcher,
    readFileSync(launcher, 'utf8').replace('\n', () => `\n${preload}\n`),
  );
  return launcher;
}

/**
 * Runs in each frame. Every webview registers VS Code's service worker again, and stays blank until that is answered.
 * A Chromium that has just started can take over 40 s to answer, though the worker is active and nothing is to be done.
 */
function reuseServiceWorker() {
  const workers = navigator.serviceWorker;
  if (!workers) return;
  const register = workers.register.bind(workers);
  workers.register = (script, options) =>
    workers.controller?.scriptURL === new URL(script, location.href).href ? workers.ready : register(script, options);
}

/** One server and one browser, in which each editor is a window. `others` are more .vsix files to install. */
export async function startEditors(settings = {}, { asksForTrust = false, others = [], keybindings = [] } = {}) {
  const profile = mkdtempSync(join(tmpdir(), 'hartbeat-profile-'));
  const started = await startCodeServer(await currentCodeServer(), {
    vsix: [`${ROOT}hartbeat.vsix`, ...others],
    profile,
    asksForTrust,
    keybindings,
    settings: { ...SETTINGS, ...settings },
  });
  const server = { ...started, launcher: imitateElectron(join(profile, 'extensions')) };
  const browser = await launchBrowser().catch((error) => {
    server.stop();
    throw error;
  });
  return {
    async create(viewport = { width: 1400, height: 900 }) {
      const page = await browser.newPage({ viewport, colorScheme: 'dark' });
      await page.addInitScript(reuseServiceWorker);
      return new Editor(page, server);
    },
    async stop() {
      await browser.close();
      server.stop();
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

class Editor {
  constructor(page, server) {
    this.page = page;
    this.server = server;
    page.setDefaultTimeout(40_000);
  }

  /** With no folder, an empty window. In a folder that is not trusted, the extension never comes. */
  async openFolder(folder, { isTrusted = true } = {}) {
    const { page } = this;
    await page.route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
    await page.goto(`${this.server.url}/?${folder ? `folder=${encodeURIComponent(folder)}` : 'ew=true'}`);
    await page
      .locator(folder ? '.explorer-folders-view .monaco-list-row' : '.statusbar')
      .first()
      .waitFor({ timeout: 90_000 });
    if (isTrusted) await this.waitForExtension();
  }

  async reload() {
    await this.press('F1');
    const loaded = this.page.waitForEvent('load');
    await this.pick('>Developer: Reload Window', 'Reload Window');
    await loaded;
    await this.page.locator('.statusbar').waitFor();
    await this.waitForExtension();
  }

  /** The ids of the processes under this server that run a command of Hartbeat's, such as `dap`. */
  processesOf(command) {
    const rows = execFileSync('ps', ['-e', '-ww', '-o', 'pid=,pgid=,args='], { encoding: 'utf8' }).split('\n');
    return rows
      .map((row) => row.trim().split(/\s+/))
      .filter(
        ([, group, ...words]) =>
          Number(group) === this.server.pid && words.join(' ').includes(`hartbeat.js ${command}`),
      )
      .map(([id]) => Number(id));
  }

  press(key) {
    return this.page.keyboard.press(key);
  }

  /** A timer in the page runs after the page's own shorter ones, however busy the page is. */
  waitInPage(milliseconds) {
    return this.page.evaluate((delay) => new Promise((resolve) => setTimeout(resolve, delay)), milliseconds);
  }

  /** Waits until an element of the selector shows the text. */
  async sees(selector, text) {
    const element = this.page.locator(selector).filter({ hasText: text }).first();
    await element.waitFor();
    return element;
  }

  /** Waits until the command palette offers a command. Its list is fixed when it opens, so it is opened again. */
  async waitForCommand(title) {
    // The whole title has to match: "Debug: Start Debugging and Stop on Entry" is offered before F5 works.
    const labels = this.page.locator('.quick-input-list .monaco-list-row .label-name');
    const offered = labels.filter({ hasText: new RegExp(`^${title}$`) }).first();
    for (let attempt = 0, isThere = false; !isThere; attempt++) {
      if (attempt === 60) throw new Error(`the command "${title}" is not offered`);
      await this.press('F1');
      await this.page.locator('.quick-input-box input').fill(`>${title}`);
      isThere = await offered.waitFor({ timeout: 1500 }).then(
        () => true,
        () => false,
      );
      await this.press('Escape');
    }
  }

  /** Our keys do nothing until VS Code has read the manifest, and F5 starts nothing until the extension host is up. */
  async waitForExtension() {
    await this.waitForCommand('Hartbeat: New Project');
    await this.waitForCommand('Debug: Start Debugging');
  }

  /** Presses F5 once, however slow the launch: a second press asks in a dialog whether to start another session. */
  async start() {
    await this.press('F5');
    await this.page
      .locator('.statusbar.debugging, .statusbar-item:has-text(" on "):has-text("cycle")')
      .first()
      .waitFor();
  }

  async stop() {
    await this.page.locator('.action-label.codicon-debug-stop:visible').first().click();
    await this.waitForSessionEnd();
  }

  /** VS Code ends a session up to a second after the program has exited, and ignores F5 until then. */
  waitForSessionEnd() {
    const signs = this.page.locator('.statusbar.debugging, .action-label.codicon-debug-stop:visible');
    return signs.first().waitFor({ state: 'detached' });
  }

  /** Types into the quick input that is open, and takes the first match. */
  async pick(text, shown) {
    await this.page.locator('.quick-input-box input').fill(text);
    await this.sees('.quick-input-list .monaco-list-row.focused', shown);
    await this.press('Enter');
    await this.page.waitForTimeout(300);
  }

  async quickInput(text, shown) {
    await this.press('F1');
    await this.pick(text, shown);
    await this.page.locator('.quick-input-widget').waitFor({ state: 'hidden' });
  }

  async openWalkthrough(title) {
    await this.startCommand('Welcome: Open Walkthrough');
    await this.pick(title, title);
  }

  /** Selects a step of the open walkthrough, and presses its button. */
  async takeStep(title, button) {
    await (await this.sees('.getting-started-step', title)).locator('.step-title').click();
    const offered = await this.sees('.getting-started-step.expanded .monaco-button', button);
    // VS Code focuses the step after 250 ms.
    await this.waitInPage(500);
    await offered.click();
  }

  async chooseFromMenu(title) {
    await (await this.sees('.monaco-menu .action-item', title)).hover();
    await this.press('Enter');
  }

  /** For a command that goes on with a prompt of its own, whose closing `command` would wait for. */
  async startCommand(title) {
    await this.press('F1');
    await this.pick(`>${title}`, title);
  }

  command(title) {
    return this.quickInput(`>${title}`, title);
  }

  /** Opens a file in the workspace's top folder. */
  async open(name) {
    await (await this.sees('.explorer-folders-view .monaco-list-row', name)).dblclick();
    await this.sees('.tab.active', name);
    // The tab comes before its editor, from which F5 takes the language.
    if (!name.endsWith('.elf')) await this.page.locator('.editor-instance .view-line').first().click();
  }

  /** Opens a file in any folder, by VS Code's search for names. */
  async find(name) {
    await this.quickInput(name, name);
    await this.sees('.tab.active', name);
    await this.page.locator('.editor-instance .view-line').first().click();
  }

  /** Leaves the file unsaved, as a user would. */
  async replaceLine(line, text) {
    await this.page.locator('.editor-instance .view-line').first().click();
    await this.quickInput(`:${line}`, `line ${line}`);
    await this.press('Shift+End');
    await this.page.keyboard.insertText(text);
    await this.press('Escape');
  }

  clickButton(name) {
    return this.page.getByRole('button', { name, exact: true }).first().click();
  }

  async toggleBreakpoint(line) {
    await this.page.locator('.editor-instance .view-line').first().waitFor();
    await this.quickInput(`:${line}`, `line ${line}`);
    await this.press('F9');
  }

  /** VS Code lists a frame before it has opened its source, and ignores F5 and the step keys until it offers Continue. */
  async stoppedAt(file, line) {
    const frame = await this.sees('.debug-call-stack .stack-frame', new RegExp(`${file}\\s*${line}:`));
    await this.page.locator('.action-label.codicon-debug-continue:visible').first().waitFor();
    return frame;
  }

  /** Opens a row of the Variables view, if it is closed. */
  async expand(text) {
    const row = await this.sees('.debug-variables .monaco-list-row', text);
    if ((await row.getAttribute('aria-expanded')) !== 'true') await row.locator('.monaco-tl-twistie').click();
  }

  /** The text of each visible line of code, with what decorations add after it. */
  visibleLines() {
    return this.page.locator('.editor-instance .view-line').evaluateAll((lines) =>
      lines.map((line) => {
        const added = (side) =>
          [...line.querySelectorAll('span')]
            .map((span) => getComputedStyle(span, side).content)
            .filter((text) => text !== 'none');
        return [...added('::before'), line.textContent, ...added('::after')].join(' ').replaceAll('\u00a0', ' ');
      }),
    );
  }

  /** The page of the webview with this title. */
  async view(title) {
    for (let attempt = 0; attempt < 200; attempt++) {
      for (const frame of this.page.frames()) {
        const found = await frame.title().catch(() => '');
        if (
          found === title &&
          (await frame
            .locator('main > *')
            .count()
            .catch(() => 0)) > 0
        )
          return frame;
      }
      await this.page.waitForTimeout(200);
    }
    throw new Error(`there is no view "${title}"`);
  }

  async select(first, last) {
    await this.quickInput(`:${first}`, `line ${first}`);
    for (let line = first; line <= last; line++) await this.press('Shift+ArrowDown');
  }

  async useTheme(colorScheme) {
    await this.page.emulateMedia({ colorScheme });
    await this.page.locator(`.monaco-workbench.${colorScheme === 'dark' ? 'vs-dark' : 'vs'}`).waitFor();
    await this.page.waitForTimeout(500);
  }

  /** In the light and the dark theme, into test/editor/screenshots. */
  async screenshot(name) {
    for (const theme of ['light', 'dark']) {
      await this.useTheme(theme);
      await this.page.screenshot({ path: `${ROOT}test/editor/screenshots/${name} ${theme}.png` });
    }
  }
}
