import { copyFileSync, mkdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fieldIn, meaningOf, parseBits } from '../../extension/peripherals/register-text';
import { lineOf, scratchFolder } from '../support/command';
import { launch } from '../support/dap';
import { fixture } from '../support/run';

const scratch = scratchFolder();
const PINS = fixture('peripherals/pins.s');
const SVD = fixture('peripherals/chip.svd');
const at = (tag) => lineOf(PINS, tag);

/** Stops at a tag of pins.s. The helpers take names, as in `GPIO0.rise_ip.pin0`. */
async function stopAt(tag, configuration = {}) {
  const adapter = await launch(PINS, { board: 'hifive1-revb', ...configuration });
  await adapter.breakAt(PINS, [{ line: at(tag) }]);
  await adapter.go('configurationDone');
  await adapter.breakAt(PINS, []);
  const list = async () => (await adapter.ask('hartbeat.peripherals')).peripherals;
  const find = async (path) => {
    const names = path.split('.');
    const indexIn = (rows, depth) => rows.findIndex(({ name }) => name === names[depth]);
    const peripheral = indexIn(await list(), 0);
    const { registers } = await adapter.ask('hartbeat.registers', { peripheral });
    const register = indexIn(registers, 1);
    const field = names.length > 2 ? indexIn(registers[register].fields, 2) : undefined;
    return { row: registers[register], place: { peripheral, register, field } };
  };
  const askAt = async (command, path, more) => adapter.ask(command, { ...(await find(path)).place, ...more });
  return {
    adapter,
    list,
    row: async (path) => (await find(path)).row,
    read: async (path) => (await find(path)).row.value,
    write: (path, value) => askAt('hartbeat.writeRegister', path, { value }),
    breakOn: (path, accessType) => askAt('hartbeat.breakOnRegister', path, { accessType }),
  };
}

describe('looking', () => {
  test("lists a board's devices with their registers, fields and meanings", async () => {
    const { list, row } = await stopAt('wait');
    expect(await list()).toContainEqual(expect.objectContaining({ name: 'UART0', base: 0x10013000, hasModel: true }));
    const txctrl = await row('UART0.txctrl');
    expect(txctrl).toMatchObject({ address: 0x10013008, size: 4, access: 'read-write', value: 1 });
    expect(meaningOf(fieldIn(txctrl.value, txctrl.fields[1]), txctrl.fields[1]).name).toBe('one');
  });

  test('lists the peripherals of an SVD file, and the devices that it leaves out', async () => {
    const { list, read } = await stopAt('raised', { svd: SVD });
    const hasModel = Object.fromEntries((await list()).map((each) => [each.name, each.hasModel]));
    expect(hasModel).toMatchObject({ PORT: true, ADC: false, UART0: true });
    expect(hasModel).not.toHaveProperty('GPIO0');
    expect([await read('PORT.RISEN'), await read('ADC.CTL')]).toEqual([3, 0x700]);
  });

  test('gives the value from before the last step, in either direction', async () => {
    const { adapter, row } = await stopAt('raise');
    await adapter.go('next');
    expect(await row('GPIO0.output_val')).toMatchObject({ value: 3, before: 0 });
    expect(await row('GPIO0.output_en')).toMatchObject({ value: 3, before: 3 });
    await adapter.go('stepBack');
    expect(await row('GPIO0.output_val')).toMatchObject({ value: 0, before: 3 });
  });

  test('empties no FIFO, clears no register and takes no time', async () => {
    const { adapter, list, read } = await stopAt('wait', { svd: SVD });
    await adapter.ask('hartbeat.input', { text: 'A' });
    await adapter.breakAt(PINS, [{ line: at('receive') }, { line: at('count') }]);
    await adapter.go('continue');
    const cycles = await adapter.value('$cycles');
    for (const peripheral of (await list()).keys()) await adapter.ask('hartbeat.registerValues', { peripheral });
    expect([await read('UART0.rxdata'), await read('ADC.DATA')]).toEqual([65, 42]);
    expect(await adapter.value('$cycles')).toBe(cycles);
    await adapter.go('continue');
    expect([adapter.printed(), await read('UART0.rxdata')]).toEqual(['A', 0x80000000]);
  });

  test('and editing work while the program runs', async () => {
    const { adapter, read, write } = await stopAt('count');
    await adapter.ask('continue');
    const first = await read('GPIO0.output_val');
    await expect.poll(() => read('GPIO0.output_val')).not.toBe(first);
    await write('UART0.txdata.data', 33);
    await expect.poll(() => adapter.printed()).toContain('!');
  });
});

describe('an edit', () => {
  test('of a field keeps the rest of its register', async () => {
    const { read, write } = await stopAt('wait');
    await write('UART0.txctrl.txcnt', 5);
    expect(await read('UART0.txctrl')).toBe(0x50001);
    await write('GPIO0.pue', 0xffffffff);
    expect(await read('GPIO0.pue')).toBe(0xffffffff);
  });

  test.each([
    ['by the model', 'GPIO0.rise_ip', 'pin0', {}],
    ['by the model, where the SVD file does not say so', 'PORT.RISEN', 'P0', { svd: SVD }],
  ])('clears only its own flag, %s', async (_, register, field, configuration) => {
    const { read, write } = await stopAt('raised', configuration);
    await write(`${register}.${field}`, 1);
    expect(await read(register)).toBe(2);
  });

  test("sets off no other field of an SVD file's register", async () => {
    const { read, write } = await stopAt('raised', { svd: SVD });
    await write('ADC.CTL.GAIN', 0xff);
    expect(await read('ADC.CTL')).toBe(0xff000700);
    await write('ADC.CTL.DONE', 1);
    expect(await read('ADC.CTL')).toBe(0xff000600);
  });

  test('is refused with the reason', async () => {
    const { adapter, write } = await stopAt('raised', { svd: SVD });
    for (const path of ['UART0.rxdata', 'UART0.ip.txwm', 'ADC.CTL.BUSY', 'PORT.IN'])
      await expect(write(path, 1)).rejects.toThrow(`${path.split('.').at(-1)} is read-only`);
    for (const value of [4, -1, 0.5, '1'])
      await expect(write('ADC.CTL.MODE', value)).rejects.toThrow('MODE takes a whole number from 0 to 3');
    await expect(write('ADC.CTL.NONE', 0)).rejects.toThrow('there is no field number -1');
    await expect(adapter.ask('hartbeat.registers', { peripheral: 99 })).rejects.toThrow('no peripheral number 99');
  });

  test.each([
    ['12', 8, 12],
    [' 0xFF ', 8, 255],
    ['0b1_0', 2, 2],
    ['0xffff_ffff', 32, 0xffffffff],
    ['256', 8, undefined],
    ['-1', 8, undefined],
    ['', 8, undefined],
  ])('reads "%s" for %i bits as %s', (text, width, value) => expect(parseBits(text, width)).toBe(value));
});

describe('a breakpoint on a register', () => {
  test("stops after the access, beside the client's data breakpoints, until it is removed", async () => {
    const { adapter, list, row, breakOn } = await stopAt('raised');
    await breakOn('UART0.rxdata', 'read');
    await breakOn('UART0.txdata', 'write');
    await adapter.ask('setDataBreakpoints', { breakpoints: [{ dataId: '0x1001200c/4' }] });
    expect((await row('UART0.rxdata')).breaksOn).toBe('read');
    expect((await list()).filter((each) => each.hasBreakpoint).map(({ name }) => name)).toEqual(['UART0']);
    expect((await adapter.go('continue')).reason).toBe('data breakpoint');
    expect(await adapter.line()).toBe(at('echo'));
    await breakOn('UART0.txdata', undefined);
    await adapter.go('continue');
    expect(await adapter.line()).toBe(at('count') + 1);
  });

  test('outlasts a restart, and all can be removed at once', async () => {
    const { adapter, list, breakOn } = await stopAt('wait');
    await breakOn('GPIO0.output_val', 'readWrite');
    await adapter.go('restart');
    expect(await adapter.line()).toBe(at('raised'));
    await adapter.ask('hartbeat.removeRegisterBreakpoints');
    expect((await list()).some((each) => each.hasBreakpoint)).toBe(false);
  });

  test('is refused in a run without debugging', async () => {
    const adapter = await launch(PINS, { board: 'hifive1-revb', noDebug: true });
    const request = { peripheral: 0, register: 0, accessType: 'read' };
    await expect(adapter.ask('hartbeat.breakOnRegister', request)).rejects.toThrow('without debugging');
  });
});

describe('a launch', () => {
  const REWRITING = `
    .globl _start
    _start: jal patched
      la t0, patched
      li t1, 0x00200513
      sw t1, 0(t0)
      jal patched
      ebreak
    .balign 4
    patched: .word 0x00100513
      ret
  `;

  test('finds an SVD file and a board file from its folder, or through hartbeat.json', async () => {
    mkdirSync(scratch('project'));
    copyFileSync(SVD, scratch('project/chip.svd'));
    copyFileSync(PINS, scratch('project/pins.s'));
    scratch('project/mine.board.json', '{ "extends": "hifive1-revb" }');
    const settings = { board: 'mine.board.json', svd: 'chip.svd' };
    const given = await launch('pins.s', { cwd: scratch('project'), ...settings });
    scratch('project/hartbeat.json', JSON.stringify(settings));
    for (const adapter of [given, await launch(scratch('project/pins.s'))]) {
      const { peripherals } = await adapter.ask('hartbeat.peripherals');
      expect(peripherals.map(({ name }) => name)).toEqual(expect.arrayContaining(['ADC', 'PWM0']));
    }
  });

  test.each([
    [true, 1],
    [false, 0],
  ])('with checkFenceI %s warns %i times of rewritten code, even if it is replayed', async (checkFenceI, count) => {
    const adapter = await launch(scratch('rewriting.s', REWRITING), { core: 'fe310', checkFenceI });
    await adapter.go('configurationDone');
    await adapter.go('reverseContinue');
    await adapter.go('continue');
    expect(adapter.printed('console').match(/warning: .*no fence\.i/g) ?? []).toHaveLength(count);
  });

  test('refuses a checkFenceI that is no boolean', () =>
    expect(launch(PINS, { checkFenceI: 'yes' })).rejects.toThrow('must be true or false'));
});
