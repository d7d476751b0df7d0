import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { problemsIn } from '../support/custom';
import { applyEdits, startServer } from '../support/lsp';
import { seeded, seeds } from '../support/random';

const scratch = scratchFolder();

const TEXT = `InstructionSet XDot extends RV32I {
  architectural_state {
    register unsigned<32> TOTAL;
  }
  functions {
    unsigned<16> low(unsigned<32> word) { return word[15:0]; }
  }
  instructions {
    /// Multiplies the low halves. [a](command:x) <b>
    DOT [[cycles=3]] {
      encoding: 7'b0000000 :: rs2[4:0] :: rs1[4:0] :: 3'b000 :: rd[4:0] :: 7'b0001011;
      assembly: "{name(rd)}, {name(rs1)}, {name(rs2)}";
      behavior: {
        TOTAL += low(X[rs1]) * low(X[rs2]);
        X[rd] = TOTAL;
      }
    }
  }
}
`;
const ASSEMBLY = '.globl main\nmain: li a1, 3\n  dot a0, a1, a1\n  ret\n';

async function openProject(name) {
  mkdirSync(scratch(name));
  scratch(`${name}/hartbeat.json`, '{ "core": "picorv32", "extensions": ["dot.core_desc"] }');
  const [file, user] = [scratch(`${name}/dot.core_desc`, TEXT), scratch(`${name}/main.s`, ASSEMBLY)];
  const server = await startServer(scratch(name));
  return { server, description: await server.open(file, TEXT), assembly: await server.open(user, ASSEMBLY) };
}

/** The problems of the assembly, once an edit of the description has reached it. */
async function afterEdit({ assembly, description }, text) {
  const [diagnostics] = await Promise.all([assembly.nextDiagnostics(), description.change(text)]);
  assembly.diagnostics = diagnostics;
  return assembly.problems;
}

test('mistakes are marked where they are, several at once', async () => {
  const { description, assembly } = await openProject('mistakes');
  expect([description.problems, assembly.problems]).toEqual([[], []]);
  const more = (name, encoding) => `${name} { encoding: ${encoding}; behavior: X[rd] = 0; }\n`;
  const added =
    more('SHORT', "19'b0 :: rd[4:0] :: 7'b0101011") +
    more('TWIN', "20'b0 :: rd[4:0] :: 7'b0001011") +
    more('STRAY', "20'b0 :: rd[4:0] :: 7'b1010011");
  await description.change(TEXT.replace('    }\n  }\n}', `    }\n${added}  }\n}`));
  expect(description.problems.toSorted()).toEqual([
    expect.stringMatching(/^18 .*31 bits/),
    '19 TWIN: the encodings of TWIN and DOT overlap: both match 0x0000000b',
    expect.stringMatching(/^20 STRAY: STRAY is outside the custom opcode space/),
  ]);
});

test.each([
  ['= TOTAL;', '= TOTAL + X[rs1];', 'Cast to unsigned<32>', '= (unsigned<32>)(TOTAL + X[rs1]);'],
  ['= TOTAL;', '= TOTL;', 'Change to TOTAL', '= TOTAL;'],
])('%s as %s has the quick fix "%s"', async (right, wrong, title, mended) => {
  const { description } = await openProject(title.slice(0, 4));
  await description.change(TEXT.replace(right, wrong));
  const [{ range }] = description.diagnostics;
  const [fix] = await description.ask('codeAction', undefined, { range, context: { diagnostics: [] } });
  const text = applyEdits(description.text, fix.edit.changes[description.uri]);
  expect([fix.title, text, problemsIn(text)]).toEqual([title, TEXT.replace(right, mended), []]);
});

test('assembly follows each edit, and keeps the last good version while the file is broken', async () => {
  const project = await openProject('following');
  expect(await afterEdit(project, TEXT.replace('DOT', 'INNER'))).toEqual([expect.stringMatching(/^3 dot: /)]);
  expect(await afterEdit(project, TEXT)).toEqual([]);
  expect(await afterEdit(project, TEXT.replace('TOTAL += ', 'while (true) TOTAL += '))).toEqual([
    expect.stringMatching(/last good version .* dot.core_desc:14:9 has an error/),
  ]);
  expect(project.assembly.diagnostics[0].severity).toBeGreaterThan(1);
  expect(project.description.problems).toEqual([
    expect.stringMatching(/^14 while: this loop never ends\n.*last version/),
  ]);
});

test('hover shows the bits and the cost, and text of the file stays text', async () => {
  const { description, assembly } = await openProject('hover');
  for (const { contents } of [await description.ask('hover', 'D^OT'), await assembly.ask('hover', 'd^ot')]) {
    expect(contents.value).toMatch(/31-25.*6-0 *\n.*rs2.*rs1.*rd.*\n0000000.*000.*0001011/);
    expect(contents.value).toMatch(/Multiplies the low halves/);
    expect(contents.value).not.toMatch(/[^\\]\]\(command:|[^\\]<b>/);
  }
  expect((await assembly.ask('hover', 'd^ot')).contents.value).toMatch(/\*\*6\*\* cycles on core/);
  expect((await description.ask('hover', '= TO^TAL')).contents.value).toContain('unsigned<32> TOTAL');
});

test('definitions are found, also from assembly, and a rename reaches it', async () => {
  const { description, assembly } = await openProject('navigation');
  const lineOf = (found) =>
    [found].flat().map(({ uri, range }) => `${uri === description.uri} ${range.start.line + 1}`);
  expect(lineOf(await assembly.ask('definition', 'd^ot'))).toEqual(['true 10']);
  expect(lineOf(await description.ask('definition', '* l^ow'))).toEqual(['true 6']);
  const renamed = async (marked, newName) => {
    const { changes } = await description.ask('rename', marked, { newName });
    return [description, assembly].map(({ text, uri }) => applyEdits(text, changes[uri] ?? []));
  };
  expect(await renamed('= TO^TAL', 'SUM')).toEqual([TEXT.replaceAll('TOTAL', 'SUM'), ASSEMBLY]);
  expect(await renamed('X[r^s2]', 'other')).toEqual([TEXT.replaceAll('rs2', 'other'), ASSEMBLY]);
  expect(await renamed('D^OT', 'INNER')).toEqual([TEXT.replace('DOT', 'INNER'), ASSEMBLY.replace('dot', 'inner')]);
  await expect(renamed('= TO^TAL', 'low')).rejects.toThrow('low');
});

test('completion has the names in reach, the instruction in assembly, and snippets with free encodings', async () => {
  const { description, assembly } = await openProject('completion');
  const items = async (document, marked) => document.ask('completion', marked).then((found) => found.items ?? found);
  const labels = async (...given) => (await items(...given)).map(({ label }) => label);
  expect(await labels(description, 'X[rd] = ^')).toEqual(
    expect.arrayContaining(['TOTAL', 'low', 'rs1', 'MEM', 'XLEN']),
  );
  expect(await labels(assembly, 'do^t')).toContain('dot');
  for (const label of ['instruction', 'instruction with an immediate', 'instruction']) {
    const { insertText } = (await items(description, 'instructions {^')).find((item) => item.label === label);
    const filled = insertText.replace(/\$\{\d:([^}]*)\}/g, '$1').replace('NAME', `NEW${description.version}`);
    await description.change(description.text.replace('instructions {', `$&\n${filled}`));
    expect(description.problems).toEqual([]);
  }
});

test('half-typed text gets an answer to every request', async () => {
  const { description, server } = await openProject('typing');
  const { below } = seeded(1);
  for (const _ of seeds(40)) {
    const at = below(TEXT.length);
    await description.change(TEXT.slice(0, at) + TEXT.slice(at + 1 + below(below(4) ? 12 : 400)));
    const lines = TEXT.slice(0, at).split('\n');
    const position = { line: lines.length - 1, character: lines.at(-1).length };
    for (const method of ['hover', 'completion', 'definition', 'documentSymbol', 'foldingRange'])
      await description.ask(method, undefined, { position });
  }
  expect(server.logged).toEqual([]);
});
