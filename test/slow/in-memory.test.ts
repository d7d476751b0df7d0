import { describe, expect, test } from 'vitest';
import { explainStop, formatTable } from '../../simulator';
import { firmwareOf } from '../../simulator/assembler';
import { findBoard } from '../../simulator/chips/boards';
import { Debugger, runToCycle } from '../../simulator/debug';
import { addressOfBits } from '../../simulator/support/address';
import { assembled } from '../support/assembly';
import { hartbeat, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { bootSource, load, store } from '../support/devices';
import { FRAMES, PTE, pagedProgram, WINDOW } from '../support/paged';
import { profiled } from '../support/profile';
import { seeded, seeds } from '../support/random';
import { ENGINES, finish, stateOf } from '../support/run';
import { bootFor } from '../support/system';

// The encoding is that of docs/in-memory.md, and is not taken from the device's own tables.
const BASE = 0x40000000;
const [PATTERNS, REGISTERS, COMMANDS] = [0x10000, 0x10080, 0x4000000].map((offset) => BASE + offset);
const ARRAY = 0x80100000;
const ROM = 0x20000000;
const CROSS = 0x81c080000n;

const scratch = scratchFolder();
let boards = 0;
const boardWith = (device = {}, more = {}) =>
  scratch(
    `${boards++}.board.json`,
    JSON.stringify({
      extends: 'virt',
      core: 'five-stage',
      memories: [
        { name: 'RAM', size: '4M', waitStates: 2 },
        { name: 'ROM', base: ROM, size: '4K', readOnly: true },
      ],
      devices: [{ name: 'IMC', model: 'in-memory', base: BASE, ...device }],
      ...more,
    }),
  );
const board = boardWith();

const addressOf = (opcode, size, target) => COMMANDS + opcode * 2 ** 20 + Math.log2(size) * 2 ** 18 + 4 * target;
const command = (opcode, size, target, data = 0) => store(addressOf(opcode, size, target), data >>> 0);
const pattern = (id, mask) => store(PATTERNS + 8 * id, mask & 0xffffffffn) + store(PATTERNS + 8 * id + 4, mask >> 32n);
const WAIT = command(7, 1, 0);
function transfer(
  isWrite,
  { base = ARRAY, width = 32, row = 0, line = 0, column = 0, size = 1, count = 16, from = 1, to = 1, id = 0 },
) {
  return (
    command(isWrite ? 2 : 1, 1, width, base) +
    command(isWrite ? 5 : 3, 1, row, column | (line << 16)) +
    command(isWrite ? 6 : 4, size, count, from | (to << 14) | (id << 28))
  );
}
const read = (fields = {}) => transfer(false, fields);
const write = (fields = {}) => transfer(true, fields);

/** The array and the rows start as noise. */
function bootWithNoise(source, options = {}, seed = 1) {
  const { machine, toBreak } = bootSource(`${source}\nebreak`, { board, core: 'five-stage', ...options });
  const { below } = seeded(seed);
  const noise = (length) =>
    Buffer.from(Array.from({ length }, () => (below(4) ? below(256) : [0, 0x7f, 0x80, 0xff][below(4)])));
  const [array, rows] = [noise(0x8000), noise(8192)];
  machine.system.engine.port.poke(ARRAY, array);
  machine.system.engine.port.poke(BASE, rows);
  const peek = (address, size) => Buffer.from(machine.system.bus.peek(address, size));
  return { machine, toBreak, array, rows, peek };
}

describe('vector commands', () => {
  const sorted = (...values) => values.sort((first, second) => Number(first - second));
  const within = (value, least, most) => sorted(least, value, most)[1];
  /** By opcode from 16 on. `a` and `b` are signed, `x` and `y` unsigned, and `half` is that of the range. */
  const REFERENCE = {
    broadcast: ({ data }) => data,
    splat: ({ chosen }) => chosen,
    copy: ({ a }) => a,
    abs: ({ a }) => (a < 0n ? -a : a),
    add: ({ a, b }) => a + b,
    sub: ({ a, b }) => a - b,
    adds: ({ a, b, half }) => within(a + b, -half, half - 1n),
    subs: ({ a, b, half }) => within(a - b, -half, half - 1n),
    addsu: ({ x, y, half }) => within(x + y, 0n, 2n * half - 1n),
    subsu: ({ x, y, half }) => within(x - y, 0n, 2n * half - 1n),
    mul: ({ a, b }) => a * b,
    mac: ({ a, b, old }) => old + a * b,
    and: ({ a, b }) => a & b,
    or: ({ a, b }) => a | b,
    xor: ({ a, b }) => a ^ b,
    min: ({ a, b }) => sorted(a, b)[0],
    max: ({ a, b }) => sorted(a, b)[1],
    minu: ({ x, y }) => sorted(x, y)[0],
    maxu: ({ x, y }) => sorted(x, y)[1],
    cmpeq: ({ a, b }) => (a === b ? -1n : 0n),
    cmplt: ({ a, b }) => (a < b ? -1n : 0n),
    sll: ({ x, places }) => x << places,
    srl: ({ x, places }) => x >> places,
    sra: ({ a, places }) => a >> places,
  };

  test.each(Object.keys(REFERENCE).map((name, index) => [name, 16 + index]))(
    '%s equals a plain reference',
    (name, opcode) => {
      const { below, word } = seeded(opcode);
      const rowBytes = [16, 8, 64][opcode % 3];
      const commands = seeds(60).map((index) => {
        const size = 2 ** (index % 3);
        // The few rows of each command are its own, so that they are noise and often the same one.
        const row = () => 2 * index + below(2);
        const second = name === 'splat' ? below(rowBytes / size) : /^s[lr]/.test(name) ? below(8 * size) : row();
        const [target, first] = [row(), row()];
        return { size, target, first, second, data: name === 'broadcast' ? word() : first | (second << 16) };
      });
      const source = commands.map(({ size, target, data }) => command(opcode, size, target, data)).join('');
      const { toBreak, rows, peek } = bootWithNoise(
        source,
        { board: boardWith({ options: { rowBytes, rows: 8192 / rowBytes } }) },
        opcode,
      );
      toBreak();
      for (const { size, target, first, second, data } of commands) {
        const before = Buffer.from(rows);
        const lane = (row, at) => BigInt(before.readUIntLE(row * rowBytes + at, size));
        for (let at = 0; at < rowBytes; at += size) {
          const [x, y, old] = [first, second, target].map((row) => lane(row, at));
          const [a, b] = [x, y].map((value) => BigInt.asIntN(8 * size, value));
          const chosen = name === 'splat' && lane(first, second * size);
          const result = REFERENCE[name]({
            a,
            b,
            x,
            y,
            old,
            chosen,
            half: 2n ** BigInt(8 * size - 1),
            data: BigInt(data),
            places: BigInt(second),
          });
          rows.writeUIntLE(Number(BigInt.asUintN(8 * size, result)), target * rowBytes + at, size);
        }
      }
      expect(peek(BASE, 8192).toString('hex')).toBe(rows.toString('hex'));
    },
  );
});

describe('transfers', () => {
  test('the cross fills five rows with its points, widened', () => {
    const { toBreak, array, rows, peek } = bootWithNoise(
      pattern(1, CROSS) + read({ row: 3, line: 5, column: 7, count: 8, to: 2, id: 1 }) + WAIT,
    );
    toBreak();
    for (const [index, [line, column]] of [
      [4, 7],
      [5, 6],
      [5, 7],
      [5, 8],
      [6, 7],
    ].entries())
      for (let lane = 0; lane < 8; lane++)
        rows.writeUInt16LE(array[32 * line + column + lane], 16 * (3 + index) + 2 * lane);
    expect(peek(BASE, 8192)).toEqual(rows);
  });

  function randomTransfers(seed) {
    const { below, word, pick } = seeded(seed);
    return seeds(12).map(() => {
      const isWrite = below(3) === 0;
      const id = isWrite || below(4) === 0 ? 0 : 1 + below(15);
      const sparse = () => BigInt((word() & word() & word()) >>> 0);
      const mask = id === 0 ? 1n << 27n : (sparse() << 32n) | sparse() | (1n << BigInt(below(64)));
      const [inArray, inRows] = [pick([isWrite ? 1 : 0, 1, 1, 2, 3, 40]), pick([1, 1, 2, 4])];
      const place = {
        base: ARRAY + below(64),
        width: 8 + below(100),
        row: below(100),
        line: 5 + below(20),
        column: below(50),
      };
      const [from, to] = isWrite ? [inRows, inArray] : [inArray, inRows];
      return { isWrite, id, mask, ...place, size: pick([1, 2, 4]), count: 1 + below(14), from, to };
    });
  }
  const sourceOf = (transfers) =>
    transfers.map((each) => (each.id ? pattern(each.id, each.mask) : '') + transfer(each.isWrite, each)).join('');

  test.each(seeds(20))('seed %i: random transfers equal a software gather and scatter', (seed) => {
    const transfers = randomTransfers(seed);
    const { toBreak, array, rows, peek } = bootWithNoise(sourceOf(transfers) + WAIT, {}, seed);
    toBreak();
    for (const { isWrite, mask, base, width, row, line, column, size, count, from, to } of transfers) {
      let inRows = 16 * row;
      for (let down = -4; down <= 3; down++) {
        for (let right = -4; right <= 3; right++) {
          if (!((mask >> BigInt(8 * (3 - down) + 3 - right)) & 1n)) continue;
          const inArray = base - ARRAY + size * ((line + down) * width + column + right);
          const length = 16 * Math.ceil((size * ((count - 1) * to + 1)) / 16);
          if (!isWrite) rows.fill(0, inRows, inRows + length);
          const [source, start, target, place] = isWrite
            ? [rows, inRows, array, inArray]
            : [array, inArray, rows, inRows];
          for (let index = 0; index < count; index++)
            source.copy(
              target,
              place + size * index * to,
              start + size * index * from,
              start + size * (index * from + 1),
            );
          inRows += length;
        }
      }
    }
    expect([peek(BASE, 8192).equals(rows), peek(ARRAY, array.length).equals(array)]).toEqual([true, true]);
  });

  const repeated = (seed) =>
    `li s2, 12\nagain: ${sourceOf(randomTransfers(seed))} ${command(20, 2, 9, 3 | (40 << 16))} ${load('t0', BASE + 64)}
    add s3, s3, t0; ${load('t0', ARRAY + 1024)} add s3, s3, t0; addi s2, s2, -1; beqz s2, 1f; j again; 1:`;
  const wholeState = ({ machine, peek }) => [
    stateOf(machine),
    ...[
      [BASE, 8192],
      [PATTERNS, 156],
      [ARRAY, 0x8000],
    ].map((span) => peek(...span).toString('hex')),
  ];

  test.each(['ideal', 'picorv32', 'hazard3', 'fe310'].map((core, seed) => [core, seed]))(
    'the engines agree on %s',
    (core, seed) => {
      const [expected, translated] = ENGINES.map(([, engine]) => {
        const booted = bootWithNoise(repeated(seed), { ...engine, core, profile: true });
        booted.toBreak();
        return wholeState(booted);
      });
      expect(translated).toEqual(expected);
      expect(bootSource(`${repeated(seed)} ebreak`, { engine: 'verify', board, core }).machine.run().reason).toBe(
        'ebreak',
      );
    },
  );

  test.each(seeds(3))('seed %i: rows, patterns and a transfer under way go backwards', (seed) => {
    const booted = bootWithNoise(repeated(seed), { profile: true, reversible: true, translateAfter: 2 });
    const { machine } = booted;
    const session = new Debugger(machine);
    const visited = seeds(8).map((step) => {
      finish(runToCycle(session, 900 * step));
      if (step % 3 === 0) session.history.snapshots.take();
      return [machine.cycles, wholeState(booted)];
    });
    for (const [cycle, state] of [4, 0, 7, 2, 6].map((index) => visited[index])) {
      finish(runToCycle(session, cycle));
      expect(wholeState(booted)).toEqual(state);
    }
  });

  test.each(ENGINES)('in %s, code that a transfer rewrites is run as it now is', (_, engine) => {
    // Each round copies the next `addi a0, a0, N` over the one in `hot`.
    const source = `.option norvc; li a0, 0; li s2, 0x00150513; li s3, 5
      round: li t0, ${BASE}; sw s2, 0(t0); la t1, hot; li t0, ${addressOf(2, 1, 1)}; sw t1, 0(t0)
      ${command(5, 1, 0)} ${command(6, 4, 1, 1 | (1 << 14))} ${WAIT} li t2, 100
      hot: nop; addi t2, t2, -1; bnez t2, hot
      li t0, 0x100000; add s2, s2, t0; addi s3, s3, -1; bnez s3, round`;
    expect(bootWithNoise(source, engine).toBreak().a0).toBe(100 * (1 + 2 + 3 + 4 + 5));
  });

  test('a reset clears what is latched and the patterns, and keeps the rows', () => {
    const { machine, toBreak, peek } = bootWithNoise(pattern(1, CROSS) + read({ count: 4000 }));
    toBreak();
    const [rows, shape] = [peek(BASE, 8192), peek(REGISTERS + 4, 8)];
    expect([peek(REGISTERS, 4).readUInt32LE() > 3000, peek(REGISTERS + 12, 4).readUInt32LE()]).toEqual([true, ARRAY]);
    machine.system.circuit.resets.resetChip('watchdog');
    expect([peek(BASE, 8192), peek(PATTERNS, 156)]).toEqual([
      rows,
      Buffer.concat([Buffer.alloc(132), shape, Buffer.alloc(16)]),
    ]);
  });
});

describe.each(ENGINES)('time in %s', (_, engine) => {
  const profileOf = (source, options = {}) => {
    const settings = { board, ...engine, ...options };
    return profiled(firmwareOf(assembled(`.globl _start\n_start: ${source}\nebreak`, settings)), settings).profile;
  };
  const timeOf = (source, options = {}) => profileOf(source, options).devices[0];
  const start = `li s0, ${addressOf(7, 1, 0)}\n${read({ count: 64 })}`;

  // 16 words, with two wait states unless the core is ideal, and four rows.
  test.each([
    ['five-stage', 52],
    ['ideal', 20],
  ])('on %s, N cycles before a wait shorten it by N, down to zero', (core, cycles) => {
    const quick = boardWith({}, { memories: [{ name: 'RAM', waitStates: 2, fetchWaitStates: 0 }] });
    const profiles = [0, 1, 7, cycles - 1, cycles, cycles + 30].map((nops) =>
      profileOf(`${start} ${'nop;'.repeat(nops)} sw zero, 0(s0)`, { core, board: quick }),
    );
    expect(profiles.map(({ devices }) => devices[0].waiting)).toEqual([cycles, cycles - 1, cycles - 7, 1, 0, 0]);
    expect(profiles.map((each) => each.cycles - profiles[0].cycles)).toEqual([0, 0, 0, 0, 0, 30]);
  });

  test('only what needs the unit or its rows waits for a transfer', () => {
    const waits = (next) => timeOf(start + next).waiting > 0;
    const copy = (to, from) => command(18, 1, to, from);
    expect([copy(9, 3), copy(0, 9), load('t0', BASE + 60), read({ row: 9 })].map(waits)).toEqual([
      true,
      true,
      true,
      true,
    ]);
    expect([copy(9, 4), load('t0', BASE + 64), load('t0', REGISTERS)].map(waits)).toEqual([false, false, false]);
  });

  test('the streams of one line share their words, and each event has its price', () => {
    const energy = {
      source: 's',
      memories: { RAM: { read: 1, write: 1, fetch: 0 } },
      devices: { IMC: { compute: 1, rowAccess: 1, rowTransfer: 1, write: 1 } },
    };
    const source =
      pattern(1, CROSS) +
      read({ line: 1, column: 4, id: 1 }) +
      command(20, 1, 9).repeat(3) +
      store(BASE, 1) +
      write({ count: 5 }) +
      WAIT;
    const profile = profileOf(source, { board: boardWith({ waitStates: 1 }, { energy }) });
    // Four words above the centre, six beside it and four below.
    expect(profile.energy.counts).toMatchObject({
      'memory RAM: read': 14,
      'memory RAM: write': 2,
      'device IMC: compute': 3,
      'device IMC: rowAccess': 1,
      'device IMC: rowTransfer': 6,
      'device IMC: write': 13,
    });
    expect(profile.devices).toEqual([
      { name: 'IMC', setUp: 2 * 10, computing: 2 * 3, transferring: 3 * 16 + 6, waiting: expect.any(Number) },
    ]);
    expect(formatTable(profile, () => undefined)).toMatch(
      /Set-up +Waiting +Computing +Other +Transfers +In\n +20 .* 6 .* 54 +whole run/,
    );
  });
});

describe('bad firmware', () => {
  test.each([
    [command(0, 1, 0), 'there is no command with opcode 0'],
    [command(63, 1, 0), 'there is no command with opcode 63'],
    [command(20, 1, 512), 'add: it needs row 512, and the last is 511'],
    [command(20, 1, 0, 0xffff0000), 'add: it needs row 65535'],
    [command(20, 8, 0), 'add: lanes have 8, 16 or 32 bits'],
    [command(37, 2, 0, 16 << 16), 'sll: it shifts lanes of 16 bits by 16'],
    [command(17, 4, 0, 4 << 16), 'splat: it needs lane 4, and the last is 3'],
    [command(4, 1, 1, 1 | (1 << 14)), 'read1: no setr has named an array'],
    [read({ row: 600 }), 'read0: it needs row 600'],
    [read({ row: 511, count: 17 }), 'read1: it needs row 512'],
    [read({ count: 0 }), 'read1: its count is 0'],
    [read({ size: 8 }), 'read1: elements have 8, 16 or 32 bits'],
    [read({ to: 0 }), 'read1: only the source stride of a read may be 0'],
    [read({ id: 2 }), 'read1: pattern 2 has no bit set'],
    [pattern(1, CROSS) + read({ base: 0, id: 1 }), 'read1: its stencil reaches below address 0'],
    [read({ base: 0x10000000 }), 'read1: no memory holds all of 0x10000000 to 0x1000000f'],
    [read({ base: 0x803ffff8 }), 'read1: no memory holds all of 0x803ffff8 to 0x80400007'],
    [write({ base: 0xffffffff, width: 65535, line: 65535, size: 4 }), 'write1: no memory holds all of 0x4fff80003'],
    [write({ base: ROM }), 'write1: 0x20000000 is in ROM, which is read-only'],
    [write({ id: 1 }), 'write1: it names pattern 1, and only a read takes a pattern'],
    [pattern(0, 1n), 'pattern 0 is the single stream'],
    [load('t0', COMMANDS), 'its commands cannot be read'],
    [`li t0, ${COMMANDS}; sb t0, 0(t0)`, 'a command is a store of one word'],
    [load('t0', BASE + 8192), 'it needs row 512'],
    [load('t0', BASE + 8190), 'an access to it must be aligned'],
    [store(BASE + 0x20000, 1), 'it has nothing at offset 0x00020000'],
    [store(REGISTERS, 1), 'its registers are read-only'],
  ])('case %# faults, changes nothing, and is told why', (source, reason) => {
    const { machine, rows, peek } = bootWithNoise(source, { core: 'ideal' });
    const text = explainStop(machine, machine.run());
    expect(text).toMatch(
      /^unhandled trap: (load|store.*) access fault at .*test.s:\d+.*: IMC refuses the access to 0x4/,
    );
    expect([text, peek(BASE, 8192).equals(rows)]).toEqual([expect.stringContaining(reason), true]);
  });

  test.each(seeds(6))('seed %i: random commands under a handler end the same in both engines', (seed) => {
    const { below, word, pick } = seeded(seed);
    const small = () => pick([below(4), below(40), below(600), below(65536)]);
    const any = () => {
      const opcode = pick([1, 2, 3, 4, 4, 5, 6, 6, below(64), 16 + below(24)]);
      const data =
        opcode < 3
          ? pick([ARRAY + below(999), ARRAY, ROM, word() >>> 2])
          : pick([word(), small() | (small() << 16), below(3) | (1 << 14)]);
      return command(opcode, pick([1, 2, 4, 4, 8]), small(), data);
    };
    const source = `.option norvc; la t0, skip; csrw mtvec, t0; li s2, 5; j again
      .balign 4; skip: addi s3, s3, 1; csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0; mret
      again: ${seeds(300).map(any).join('')} addi s2, s2, -1; beqz s2, 1f; j again; 1: csrw mtvec, zero`;
    const [expected, translated] = ENGINES.map(([, engine]) => {
      const { machine, peek } = bootWithNoise(source, engine);
      const { reason } = machine.run({ maxCycles: 1e8 });
      return { reason, ...stateOf(machine), rows: peek(BASE, 8192).toString('hex') };
    });
    expect(translated).toEqual(expected);
    expect([expected.registers.s2, expected.registers.s3 > 100, expected.registers.s3 < 1400]).toEqual([0, true, true]);
  });
});

describe('board files', () => {
  test('the window lies wherever the file puts it', () => {
    const moved = boardWith({ base: 0xe0000040 });
    const source = store(addressOf(16, 4, 1) - BASE + 0xe0000040, 42) + load('a0', 0xe0000040 + 20);
    expect(bootSource(`${source} ebreak`, { board: moved }).toBreak().a0).toBe(42);
    expect(hartbeat(['header', moved]).stdout).toContain('#define IMC_BASE 0xe0000040u');
  });

  test.each([
    [{ base: 0x7c000000 }, /:1:\d+: IMC \(0x7c000000 to 0x83ffffff\) overlaps RAM/],
    [{ base: BASE + 4 }, /:1:\d+: the base of IMC must be a multiple of 64/],
    [{ size: '8K' }, /:1:\d+: IMC takes 128 MiB/],
    [{ options: { rows: 5000 } }, /"rows" must be from 1 to 1,024/],
    [{ options: { rowBytes: 12 } }, /"rowBytes" must be one of 8, 16, 32, 64/],
  ])('%j is refused', (device, message) => expect(() => findBoard(boardWith(device))).toThrow(message));

  test('a board with no such device has no header', () => {
    const { status, stderr } = hartbeat(['header', boardWith({ model: 'uart16550' })]);
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/board.json: error: this board has no device of the model "in-memory"\n$/),
    ]);
  });
});

describe('the debugger', () => {
  test('a watchpoint on a virtual address sees a transfer to its physical one', () => {
    // The first GiB is mapped to itself.
    const [base, page] = [0x30000000, FRAMES + 3 * 4096];
    const body = write({ base: page }).replace(/li t6, (\d+)/g, (_, address) => `li t6, ${address - BASE + base}`);
    const source = pagedProgram(64, { setUp: ({ map }) => map(0, 3, PTE.RW | PTE.A | PTE.D), body: `${body} ecall` });
    const reasons = [15, 16].map((offset) => {
      const { machine } = bootFor(64, source, { board: boardWith({ base }, { memories: [] }), core: 'application' });
      machine.system.engine.port.setWatchpoints([
        { address: addressOfBits(WINDOW[64]) + offset, size: 1, onLoad: false, onStore: true },
      ]);
      return machine.run({ maxCycles: 1e6 }).reason;
    });
    expect(reasons).toEqual(['watchpoint', 'exit']);
  });

  // Each command is a line: 2, then 3 to 5 and 6 to 8.
  const program = scratch(
    'main.s',
    `.globl main\nmain: ${command(16, 2, 1, -5)}${write({ row: 1, size: 2, count: 8, to: 2 })}${read({ row: 2 })}nop\nli a0, 0; ret\n`,
  );

  test('shows rows in their lanes, edits them, and takes them backwards', async () => {
    const adapter = await launch(program, { board });
    await adapter.breakAt(program, [{ line: 3 }, { line: 9 }]);
    await adapter.go('configurationDone');
    const rows = async () => {
      const { scopes } = await adapter.ask('scopes', { frameId: (await adapter.frames())[0].id });
      const { variablesReference } = scopes.find(({ name }) => name === 'Rows of IMC');
      return (await adapter.ask('variables', { variablesReference })).variables;
    };
    const lanes = async (row) => {
      const { variables } = await adapter.ask('variables', {
        variablesReference: (await rows())[row].variablesReference,
      });
      return variables.map(({ value }) => Number.parseInt(value, 10));
    };
    expect([(await rows()).length, (await rows())[1].name, await lanes(1)]).toEqual([512, 'row 1', Array(8).fill(-5)]);
    await adapter.ask('setVariable', {
      variablesReference: (await rows())[1].variablesReference,
      name: '[1]',
      value: '513',
    });
    await adapter.go('continue');
    expect((await lanes(2)).slice(0, 8)).toEqual([251, 255, 0, 0, 1, 2, 0, 0]);
    await adapter.go('reverseContinue');
    expect([await adapter.line(), await lanes(2)]).toEqual([3, Array(16).fill(0)]);
  });

  test('stops at the command whose transfer writes or reads what is watched, and not for a gap in its stride', async () => {
    const adapter = await launch(program, { board, stopOnEntry: true });
    await adapter.go('configurationDone');
    const halfAt = (offset) => `*(short *)${ARRAY + offset}`;
    const watch = async (...watches) => {
      const breakpoints = [];
      for (const [offset, accessType] of watches)
        breakpoints.push({
          dataId: (await adapter.ask('dataBreakpointInfo', { name: halfAt(offset) })).dataId,
          accessType,
        });
      await adapter.ask('setDataBreakpoints', { breakpoints });
    };
    const seen = async (way) => [(await adapter.go(way)).reason, await adapter.line(), await adapter.value(halfAt(28))];
    await watch([26, 'write'], [32, 'write'], [14, 'read']);
    expect(await seen('continue')).toEqual(['data breakpoint', 9, '-5']);
    await watch([28, 'write']);
    expect((await seen('reverseContinue'))[0]).toBe('data breakpoint');
    await adapter.go('reverseContinue');
    expect(await adapter.value(halfAt(28))).toBe('0');
    expect(await seen('continue')).toEqual(['data breakpoint', 6, '-5']);
  });
});
