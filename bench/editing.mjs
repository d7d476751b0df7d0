/** The language server's part of the benchmark: from an edit to its diagnostics, through the real protocol. */

import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node.js';
import { HARTBEAT, medians, timeProcess, verdict } from './measure.mjs';

const EDITS = 21;
/** The gap between the keys of someone who types fast. */
const PAUSE = 100;
/** The gap between opening a file and the first key. */
const READING = 1000;

/** 25 lines, which differ from one function to the next. */
const functionNumber = (n) => `# Adds up a part of table${n}.
sum${n}: addi    sp, sp, -16
        sw      ra, 12(sp)
        sw      s0, 8(sp)
        sw      s1, 4(sp)
        la      s1, table${n}
        li      s0, ${(n * 2654435761) % 2 ** 31}
1:      lw      t0, ${4 * (n % 400)}(s1)
        slli    t1, t0, ${n % 32}
        xori    t1, t1, ${n % 2048}
        bltu    t1, a0, skip${n}
        mv      a0, t1          # the larger
        call    sum${n >> 1}
        add     s0, s0, a0
skip${n}: addi   s1, s1, 4
        bnez    a0, 1b
        mv      a0, s0
        lw      s1, 4(sp)
        lw      s0, 8(sp)
        lw      ra, 12(sp)
        addi    sp, sp, 16
        ret
        .data
table${n}: .word  ${n}, sum${n}, 3 * ${n} + 1
        .text
`;

/** Each edit is in the first function, and moves every address after it. Every other one makes an error. */
async function timeEdits(folder, lines) {
  const file = join(folder, `${lines}.s`);
  const text = `.globl _start; _start: la sp, __stack_top; call sum0; j . ${Array.from({ length: lines / 25 }, (_, n) => functionNumber(n)).join('')}`;
  writeFileSync(file, text);
  const server = spawn(process.execPath, [HARTBEAT, 'lsp']);
  const connection = createMessageConnection(server.stdout, server.stdin);
  const uri = pathToFileURL(file).href;
  const timed = async (kind, params, problems) => {
    await setTimeout(PAUSE);
    const published = new Promise((resolve) => connection.onNotification('textDocument/publishDiagnostics', resolve));
    const started = performance.now();
    await connection.sendNotification(`textDocument/${kind}`, params);
    const { diagnostics } = await published;
    if (diagnostics.length !== problems) throw new Error(`wrong diagnostics: ${JSON.stringify(diagnostics[0])}`);
    return performance.now() - started;
  };
  try {
    connection.listen();
    await connection.sendRequest('initialize', {
      processId: null,
      rootUri: pathToFileURL(folder).href,
      capabilities: {},
    });
    const opening = await timed('didOpen', { textDocument: { uri, languageId: 'riscv', version: 0, text } }, 0);
    await setTimeout(READING);
    const times = [];
    const edit = async () => {
      const version = times.length + 1;
      const range = { start: { line: 8, character: 0 }, end: { line: 9, character: 0 } };
      const contentChanges = [{ range, text: `${'nop; '.repeat(version)}slli t1, t0, ${version % 2 ? 32 : 1}\n` }];
      times.push(await timed('didChange', { textDocument: { uri, version }, contentChanges }, version % 2));
      return times.at(-1);
    };
    const words = ['-march=rv32imac', '-o', join(folder, 'peer.o'), file];
    const [median, peer] = await medians(
      EDITS,
      edit,
      () => 1000 * timeProcess('riscv64-unknown-elf-as', words).seconds,
    );
    const row = [opening, median, Math.max(...times), peer].map((value) => value.toFixed(0).padStart(10));
    console.log(`${String(lines).padEnd(8)}${row.join('')}${(median / peer).toFixed(1).padStart(10)}`);
    return { median, slowest: Math.max(...times) };
  } finally {
    connection.dispose();
    server.kill();
  }
}

export async function benchmarkEditing() {
  const folder = mkdtempSync(join(tmpdir(), 'hartbeat-bench-'));
  try {
    console.log(`\nDiagnostics with the flow analysis, in ms, over ${EDITS} edits.\n`);
    console.log('lines      opening    median   slowest    GNU as     ratio');
    const results = [];
    for (const lines of [5000, 20_000, 50_000]) results.push(await timeEdits(folder, lines));
    const [small, , large] = results;
    const growth = large.median / small.median;
    console.log();
    verdict(`diagnostics: ${small.median.toFixed(0)} ms after an edit in 5,000 lines (50)`, small.median <= 50);
    verdict(
      `growth: ${growth.toFixed(1)} times that for ten times the lines (linear, taken as at most 12)`,
      growth <= 12,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
