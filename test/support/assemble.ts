/**
 * Just enough of GNU assembler syntax for tests that must run with no toolchain. Its encodings are written here, apart
 * from the simulator's descriptions, and test/full checks them against GNU as.
 */

export const RAM = 0x80000000;

const REGISTERS =
  'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6'.split(' ');
const CSRS = {
  ...{ mstatus: 0x300, misa: 0x301, mie: 0x304, mtvec: 0x305, mcounteren: 0x306, mcountinhibit: 0x320 },
  ...{ mscratch: 0x340, mepc: 0x341, mcause: 0x342, mtval: 0x343, mip: 0x344, pmpcfg0: 0x3a0 },
  ...{ pmpaddr0: 0x3b0, pmpaddr1: 0x3b1, mcycle: 0xb00, minstret: 0xb02, mcycleh: 0xb80, minstreth: 0xb82 },
  ...{ cycle: 0xc00, time: 0xc01, instret: 0xc02, cycleh: 0xc80, mhartid: 0xf14 },
};
const FIXED = {
  ecall: 0x73,
  ebreak: 0x100073,
  mret: 0x30200073,
  wfi: 0x10500073,
  fence: 0x0ff0000f,
  'fence.i': 0x100f,
};
const ATOMICS = {
  amoadd: 0,
  amoswap: 1,
  lr: 2,
  sc: 3,
  amoxor: 4,
  amoor: 8,
  amoand: 12,
  amomin: 16,
  amomax: 20,
  amominu: 24,
  amomaxu: 28,
};
const PSEUDO = {
  nop: () => 'addi zero, zero, 0',
  ret: () => 'jalr zero, 0(ra)',
  mv: (rd, rs) => `addi ${rd}, ${rs}, 0`,
  j: (to) => `jal zero, ${to}`,
  jr: (rs) => `jalr zero, 0(${rs})`,
  beqz: (rs, to) => `beq ${rs}, zero, ${to}`,
  bnez: (rs, to) => `bne ${rs}, zero, ${to}`,
  csrr: (rd, csr) => `csrrs ${rd}, ${csr}, zero`,
  csrw: (csr, rs) => `csrrw zero, ${csr}, ${rs}`,
  csrs: (csr, rs) => `csrrs zero, ${csr}, ${rs}`,
  csrc: (csr, rs) => `csrrc zero, ${csr}, ${rs}`,
  csrwi: (csr, value) => `csrrwi zero, ${csr}, ${value}`,
  csrsi: (csr, value) => `csrrsi zero, ${csr}, ${value}`,
  csrci: (csr, value) => `csrrci zero, ${csr}, ${value}`,
  rdcycle: (rd) => `csrrs ${rd}, cycle, zero`,
  rdinstret: (rd) => `csrrs ${rd}, instret, zero`,
};

const bits = (value, high, low) => (value >>> low) & (2 ** (high - low + 1) - 1);

function register(name) {
  if (!REGISTERS.includes(name)) throw new Error(`no register "${name}"`);
  return REGISTERS.indexOf(name);
}

/** The words of one instruction. `value` gives the number that an operand stands for. */
function encode(statement, pc, value) {
  const [name, ...operands] = statement.split(/[\s,()]+/).filter(Boolean);
  const [a, b, c] = operands;
  const funct3 = (names) => names.split(' ').indexOf(name);
  const is = (names) => funct3(names) >= 0;
  const format = (top, rs1, names, rd, opcode) => [
    (top << 20) | (rs1 << 15) | (funct3(names) << 12) | (rd << 7) | opcode,
  ];
  const again = (text, at = pc) => encode(text, at, value);
  const split = (number) => [bits(number + 0x800, 31, 12), (number << 20) >> 20];

  if (name in FIXED) return [FIXED[name]];
  if (name in PSEUDO) return again(PSEUDO[name](...operands));
  if (name === 'li' || name === 'la') {
    const [upper, lower] = split(name === 'la' ? value(b) - pc : value(b));
    if (name === 'li' && upper === 0) return again(`addi ${a}, zero, ${lower}`);
    const first = again(`${name === 'la' ? 'auipc' : 'lui'} ${a}, ${upper}`);
    return name === 'li' && lower === 0 ? first : [...first, ...again(`addi ${a}, ${a}, ${lower}`)];
  }
  if (is('lui auipc')) return [(value(b) << 12) | (register(a) << 7) | (name === 'lui' ? 0x37 : 0x17)];
  if (name === 'jal') {
    const to = value(b ?? a) - pc;
    const offset = (bits(to, 20, 20) << 19) | (bits(to, 10, 1) << 9) | (bits(to, 11, 11) << 8) | bits(to, 19, 12);
    return [(offset << 12) | (register(b ? a : 'ra') << 7) | 0x6f];
  }
  if (name === 'jalr') return b ? format(value(b), register(c), 'jalr', register(a), 0x67) : again(`jalr ra, 0(${a})`);

  const branches = 'beq bne - - blt bge bltu bgeu';
  if (is(branches)) {
    const to = value(c) - pc;
    const top = (bits(to, 12, 12) << 11) | (bits(to, 10, 5) << 5) | register(b);
    return format(top, register(a), branches, (bits(to, 4, 1) << 1) | bits(to, 11, 11), 0x63);
  }
  if (is('lb lh lw - lbu lhu')) return format(value(b), register(c), 'lb lh lw - lbu lhu', register(a), 0x03);
  if (is('sb sh sw'))
    return format((bits(value(b), 11, 5) << 5) | register(a), register(c), 'sb sh sw', value(b) & 31, 0x23);
  for (const [names, top] of [
    ['addi slli slti sltiu xori srli ori andi', 0],
    ['- - - - - srai', 0x400],
  ] as const) {
    if (is(names)) return format(top | value(c), register(b), names, register(a), 0x13);
  }
  const arithmetic = {
    'add sll slt sltu xor srl or and': 0,
    'sub - - - - sra': 32,
    'mul mulh mulhsu mulhu div divu rem remu': 1,
  };
  for (const [names, funct7] of Object.entries(arithmetic)) {
    if (is(names)) return format((funct7 << 5) | register(c), register(b), names, register(a), 0x33);
  }
  const csrs = '- csrrw csrrs csrrc - csrrwi csrrsi csrrci';
  if (is(csrs))
    return format(CSRS[b] ?? value(b), name.endsWith('i') ? value(c) : register(c), csrs, register(a), 0x73);
  const atomic = ATOMICS[name.replace(/\.w$/, '')];
  if (atomic === undefined) throw new Error(`cannot assemble "${statement}"`);
  return format((atomic << 7) | (c ? register(b) : 0), register(c ?? b), `- - ${name}`, register(a), 0x2f);
}

/** A raw binary for the start of RAM, and the addresses of its labels. */
export function assemble(source) {
  const statements = source
    .replace(/#.*/g, '')
    .replace(/:/g, ':;')
    .split(/[;\n]/)
    .map((text) => text.trim())
    .filter(Boolean);
  const labels: Record<string, number> = {};
  const pass = (isFinal) => {
    const bytes: number[] = [];
    const push = (number, size) => {
      for (let index = 0; index < size; index++) bytes.push((number >>> (8 * index)) & 0xff);
    };
    const value = (text) => {
      const found = /^-?\d/.test(text) ? Number(text.replace('-', '')) * (text[0] === '-' ? -1 : 1) : labels[text];
      if (Number.isNaN(found) || (found === undefined && isFinal)) throw new Error(`no label "${text}"`);
      return found ?? RAM;
    };
    for (const statement of statements) {
      const [name, ...operands] = statement.split(/[\s,]+/);
      const size = { '.byte': 1, '.2byte': 2, '.word': 4 }[name];
      if (name.endsWith(':')) labels[name.slice(0, -1)] = RAM + bytes.length;
      else if (size) for (const operand of operands) push(value(operand), size);
      else if (name === '.zero') for (let left = value(operands[0]); left > 0; left--) bytes.push(0);
      else if (name === '.balign') while (bytes.length % value(operands[0]) !== 0) bytes.push(0);
      else for (const word of encode(statement, RAM + bytes.length, value)) push(word, 4);
    }
    return Uint8Array.from(bytes);
  };
  pass(false);
  return { bytes: pass(true), labels };
}
