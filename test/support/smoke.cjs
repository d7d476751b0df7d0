/**
 * Tries the command, the debug adapter and the language server on the Node that runs it, and writes what it saw as JSON.
 * It needs no package, and writes to a file, since the standard output of Windows Node under Wine cannot be a pipe.
 */

const { spawn, spawnSync } = require('node:child_process');
const { copyFileSync, mkdtempSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, join, resolve } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { pathToFileURL } = require('node:url');

const PATIENCE = 30_000;
const ROOT = resolve(__dirname, '..', '..');
const WORDS = ['-r', join(__dirname, 'as-electron.cjs'), join(ROOT, 'dist', 'hartbeat.js')];
const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
const folder = mkdtempSync(join(dirname(resolve(process.argv[2])), 'smoke tést-'));
const example = (path) => join(ROOT, 'examples', path);

function command(words, input = '') {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...WORDS, ...words], {
    env,
    input,
    cwd: folder,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}

/** Both protocols frame their messages alike. */
function connect(word) {
  const child = spawn(process.execPath, [...WORDS, word], { env });
  const messages = [];
  let pending = Buffer.alloc(0);
  child.stdout.on('data', (bytes) => {
    pending = Buffer.concat([pending, bytes]);
    for (;;) {
      const [head, length] = /^Content-Length: (\d+)\r\n\r\n/.exec(pending.toString('latin1', 0, 40)) ?? [];
      if (!head || pending.length < head.length + Number(length)) return;
      messages.push(JSON.parse(pending.subarray(head.length, head.length + Number(length))));
      pending = pending.subarray(head.length + Number(length));
    }
  });
  return {
    send(message) {
      const text = JSON.stringify(message);
      child.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
    },
    async next(test) {
      const deadline = Date.now() + PATIENCE;
      while (!messages.some(test)) {
        if (Date.now() > deadline) throw new Error(`${word} sent nothing for ${test}, but ${JSON.stringify(messages)}`);
        await sleep(10);
      }
      return messages.splice(messages.findIndex(test), 1)[0];
    },
    end: () => child.stdin.end(),
  };
}

async function debug() {
  const { send, next, end } = connect('dap');
  let last = 0;
  const ask = (name, given) => {
    const seq = ++last;
    send({ type: 'request', seq, command: name, arguments: given });
    return next(({ request_seq }) => request_seq === seq);
  };
  const stopAndRead = async () => {
    await next(({ event }) => event === 'stopped');
    return (await ask('evaluate', { expression: '$a0,d' })).body.result;
  };
  const source = join(folder, 'main.s');
  writeFileSync(source, 'main: li a0, 10\r\n  ret\r\n');
  // VS Code spells a drive in lower case.
  const path = source.replace(/^[A-Z]:/, (drive) => drive.toLowerCase());
  await ask('initialize', { adapterID: 'hartbeat', clientID: 'vscode' });
  const build = `"${process.execPath}" "${WORDS[2]}" asm main.s -o made.elf`;
  const launched = await ask('launch', { program: path, cwd: folder, build });
  if (!launched.success) throw new Error(launched.message);
  await ask('setBreakpoints', { source: { path }, breakpoints: [{ line: 2 }] });
  await ask('configurationDone');
  const values = [await stopAndRead()];
  writeFileSync(source, 'main: li a0, 1000\r\n  ret\r\n');
  await ask('restart', {});
  values.push(await stopAndRead());

  // Wine's taskkill cannot end a tree, so this also ends by itself once nothing reads it.
  const slow = `"${process.execPath}" -e "setInterval(() => process.stdout.write('slow' + os.EOL), 200)"`;
  const restarted = ask('restart', { arguments: { build: slow } });
  await next(({ body }) => body?.output?.startsWith('slow\n'));
  await ask('cancel', { progressId: 'build' });
  await restarted;
  await next(({ body }) => body?.output?.includes('the build was cancelled'));
  values.push((await ask('evaluate', { expression: '$a0,d' })).body.result);
  end();
  return values;
}

async function check() {
  const { send, next, end } = connect('lsp');
  const tell = (method, params, id) => send({ jsonrpc: '2.0', id, method, params });
  tell('initialize', { processId: null, rootUri: pathToFileURL(folder).href, capabilities: {} }, 1);
  await next(({ id }) => id === 1);
  const uri = pathToFileURL(join(folder, 'bad.s')).href.replace(
    /\/([A-Z]):/,
    (_, drive) => `/${drive.toLowerCase()}%3A`,
  );
  tell('textDocument/didOpen', {
    textDocument: { uri, languageId: 'riscv', version: 1, text: 'main: addi a0, a0, 5000\n' },
  });
  const { params } = await next(({ method }) => method === 'textDocument/publishDiagnostics');
  end();
  return { isSameUri: params.uri === uri, lines: params.diagnostics.map(({ range }) => range.start.line) };
}

async function main() {
  copyFileSync(example('sort/sort.elf'), join(folder, 'sort.elf'));
  command(['sweep', 'sort.elf', '--set', 'seed=1..6', '--workers', '2', '-o', 'seeds.json']);
  return {
    system: `${process.platform} ${Number.parseInt(process.versions.node, 10)}`,
    run: command(['run', example('primes/primes.elf')]),
    piped: Array.from({ length: 6 }, () => command(['run', example('echo/echo.s')], 'hello\n')),
    sweep: JSON.parse(readFileSync(join(folder, 'seeds.json'), 'utf8')).points.map(({ cycles }) => cycles),
    adapter: await debug(),
    server: await check(),
  };
}

main()
  .catch((error) => ({ error: error.stack }))
  .then((result) => {
    writeFileSync(process.argv[2], JSON.stringify(result));
    process.exit(0);
  });
