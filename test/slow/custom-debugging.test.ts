import { expect, test } from 'vitest';
import { scratchFolder } from '../support/command';
import { description } from '../support/custom';
import { launch } from '../support/dap';

const scratch = scratchFolder();
const extension = scratch(
  'lanes.core_desc',
  description(
    {
      'SPREAD [[cycles=4]]': 'for (int i = 0; i < 8; i++) V[1][i] += (signed<16>)(X[rs1] * i); ACC += X[rs1];',
      TAKE: 'X[rd] = (unsigned<32>)(V[1][2] + ACC);',
      EVEN: 'unsigned<32> n = X[rs1];\nwhile (n != 0) n -= 2;',
    },
    { state: 'register signed<16> V[2][8]; register unsigned<40> ACC; register unsigned<32> gain [[csr=0x800]];' },
  ),
);
const program = scratch(
  'main.s',
  '.globl main\nmain: li a1, -3\nspread zero, a1, zero\nli a1, 1\ntake a0, zero, zero\nnop\neven zero, a1, zero\nret\n',
);

async function stopAtLine(line) {
  const adapter = await launch(program, { extensions: [extension], core: 'ideal' });
  await adapter.breakAt(program, [{ line }]);
  await adapter.go('configurationDone');
  const childrenOf = async ({ variablesReference }) =>
    (await adapter.ask('variables', { variablesReference })).variables;
  const custom = async () => {
    const { scopes } = await adapter.ask('scopes', { frameId: (await adapter.frames())[0].id });
    return childrenOf(scopes.find(({ name }) => name === 'Custom Registers'));
  };
  return { adapter, childrenOf, custom };
}

test('custom registers show their lanes, can be edited, and go backwards', async () => {
  const { adapter, childrenOf, custom } = await stopAtLine(4);
  const [vectors, ...others] = await custom();
  expect(others.map(({ name, value }) => `${name} ${value}`)).toEqual(['ACC 4294967293', 'gain 0']);
  const second = (await childrenOf(vectors))[1];
  expect((await childrenOf(second)).map(({ value }) => value).join(' ')).toBe('0 -3 -6 -9 -12 -15 -18 -21');

  await adapter.ask('setVariable', { variablesReference: second.variablesReference, name: '[2]', value: '100' });
  await adapter.ask('setExpression', { expression: '$ACC', value: '5' });
  await adapter.go('next');
  await adapter.go('next');
  expect([await adapter.value('$a0'), await adapter.value('$V[1][3]')]).toEqual(['0x00000069', '-9']);

  for (let step = 0; step < 3; step++) await adapter.go('stepBack');
  expect([await adapter.line(), await adapter.value('$V[1][3]'), await adapter.value('$ACC')]).toEqual([3, '0', '0']);
});

test('the disassembly has the instruction, and a loop that does not end ends the run with its line', async () => {
  const { adapter } = await stopAtLine(3);
  const memoryReference = (await adapter.frames())[0].instructionPointerReference;
  const { instructions } = await adapter.ask('disassemble', { memoryReference, instructionCount: 1 });
  expect(instructions[0].instruction).toMatch(/^spread\s+zero, a1, zero/);
  await adapter.go('continue', {}, 'terminated');
  expect(adapter.printed('stderr')).toMatch(/lanes.core_desc:8:1: this loop has not ended .* for the even at 0x800000/);
});

test('a launch with a broken description names the place', async () => {
  const broken = scratch('broken.core_desc', description({ OP: 'X[rd] = ;' }));
  await expect(launch(program, { extensions: [broken] })).rejects.toThrow(/broken.core_desc:5:\d+: expected/);
});

test('vector accesses in translated code hit data breakpoints, and are undone by going backwards', async () => {
  const wide = scratch(
    'wide.core_desc',
    description(
      {
        PUT: 'for (int i = 0; i < 32; i++) V[0][i]++; MEM[X[rs1] + 31:X[rs1]] = V[0];',
        GET: 'W = MEM[X[rs1] + 31:X[rs1]];',
      },
      { state: 'register unsigned<8> V[1][32]; register unsigned<256> W;' },
    ),
  );
  // Each store is the only one on either of its two pages.
  const source = scratch(
    'pages.s',
    `.globl main
    main: li a1, 0x80100ffc; li a2, 8192; li a3, 5000
    again: put zero, a1, zero
      get zero, a1, zero
      add a1, a1, a2; addi a3, a3, -1; bnez a3, again
      ebreak`,
  );
  const adapter = await launch(source, { extensions: [wide], stopOnEntry: true });
  await adapter.go('configurationDone');
  const byte = `*(unsigned char *)${0x80100ffc + 4000 * 8192 + 21}`;
  const { dataId } = await adapter.ask('dataBreakpointInfo', { name: byte });
  const watch = (...types) =>
    adapter.ask('setDataBreakpoints', { breakpoints: types.map((accessType) => ({ dataId, accessType })) });
  const seen = async () => [Number(await adapter.value('$a3')), Number(await adapter.value(`${byte} + 0`))];
  for (const type of ['write', 'read']) {
    await watch(type);
    expect([(await adapter.go('continue')).reason, ...(await seen())]).toEqual(['data breakpoint', 1000, 4001 % 256]);
    await watch();
    await adapter.go('continue');
    await adapter.go('reverseContinue');
    expect(await seen()).toEqual([0, 0]);
  }
});
