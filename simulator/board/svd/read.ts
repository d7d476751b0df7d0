/** Reads the peripherals of a CMSIS-SVD file, with arrays and clusters spread out into plain registers. */

import { decodeText, readInputFile } from '../../support/files';
import { grouped, hex } from '../../support/format';
import type { Field } from '../device';
import { maskOf } from '../registers';
import { type Copy, Spreader } from './arrays';
import { ELEMENT_COST, SvdElement } from './elements';
import { fieldsIn } from './fields';
import type { Peripheral, SvdField, SvdRegister } from './model';
import { DEVICE_DEFAULTS, type Defaults, defaultsIn, writeConstraintIn } from './properties';
import { checkElements } from './schema';
import { Flaw, SVD_LIMITS, SvdSource } from './source';
import { rootOf } from './xml';

/** The peripheral or cluster that registers are in. */
interface Scope {
  readonly defaults: Defaults;
  readonly prefix: string;
  readonly suffix: string;
  readonly offset: number;
  /** The offset at which the address space ends. */
  readonly end: number;
  readonly depth: number;
}

const ADDRESS_SPACE = 2 ** 32;
const MOST_BITS = 128;

/** A vendor's file takes up to a second, and the language server asks for the board after every edit. */
let last: { readonly file: string; readonly bytes: Uint8Array; readonly peripherals: Peripheral[] } | undefined;
const warnings = new WeakMap<readonly Peripheral[], readonly string[]>();

/** A flaw costs the smallest part that holds it. The file is refused only if that leaves no register. */
export function readSvd(file: string): readonly Peripheral[] {
  const bytes = readInputFile(file, SVD_LIMITS.size);
  if (last?.file === file && Buffer.compare(bytes, last.bytes) === 0) return last.peripherals;
  const source = new SvdSource(file, decodeText(bytes));
  const device = new SvdElement(rootOf(source), undefined, source);
  if (device.tag !== 'device')
    throw device.error(`this is no SVD file: it starts with <${device.tag}> and not <device>`);
  try {
    const peripherals = new Reader().peripheralsOf(device);
    if (source.firstLoss && peripherals.every(({ registers }) => registers.length === 0)) throw source.firstLoss;
    checkElements(device);
    warnings.set(peripherals, source.warnings);
    last = { file, bytes, peripherals };
    return peripherals;
  } catch (error) {
    throw error instanceof Flaw ? source.errorAt(error.position.offset, error.reason) : error;
  }
}

/** The flaws of the file from which `readSvd` has made these peripherals. Whoever runs them tells the user. */
export function svdWarningsOf(peripherals: readonly Peripheral[] | undefined): readonly string[] {
  return (peripherals && warnings.get(peripherals)) ?? [];
}

class Reader {
  private readonly spreader = new Spreader();
  private peripherals = 0;

  peripheralsOf(device: SvdElement): Peripheral[] {
    const outer = defaultsIn(device, DEVICE_DEFAULTS);
    return device
      .require('peripherals')
      .all('peripheral')
      .flatMap((element) => element.unlessFlawed(() => this.peripheralsIn(element, outer)) ?? []);
  }

  private peripheralsIn(element: SvdElement, outer: Defaults): Peripheral[] {
    const copies = this.spreader.copiesOf(element);
    this.peripherals += copies.length;
    if (this.peripherals > SVD_LIMITS.peripherals)
      throw element.error(`the file has more than ${grouped(SVD_LIMITS.peripherals)} peripherals, which is the limit`);
    const address = element.require('baseAddress');
    const first = Number(address.number);
    const end = ADDRESS_SPACE - first - copies[copies.length - 1].shift;
    if (end <= 0) throw address.flaw('this reaches past 0xffffffff');
    const [prefix, suffix] = ['prependToName', 'appendToName'].map((tag) => element.find(tag)?.text ?? '');
    const scope = { defaults: defaultsIn(element, outer), prefix, suffix, offset: 0, end, depth: 0 };
    const lists = element.lineage.flatMap((each) => each.own('registers'));
    const registers = this.registersIn(lists, scope).sort((a, b) => a.offset - b.offset);
    const endOf = (block: SvdElement): number => Number(block.require('offset').number + block.require('size').number);
    const extent = [
      ...element.all('addressBlock').map((block) => block.unlessFlawed(() => endOf(block)) ?? 0),
      ...registers.map(({ offset, size }) => offset + size),
    ].reduce((most, each) => Math.max(most, each), 0);
    const items = registers.reduce((sum, { fields = [] }) => sum + 1 + fields.length, 0);
    this.spreader.count(element, (copies.length - 1) * items);
    return copies.map(({ name, description, shift }) => {
      const base = first + shift;
      return { name, description, base, size: Math.min(ADDRESS_SPACE - base, extent), registers };
    });
  }

  /** `lists` are an element's own and those that it derives from. An earlier one wins where names are the same. */
  private registersIn(lists: readonly SvdElement[], scope: Scope): SvdRegister[] {
    const seen = new Set<string>();
    const keyOf = (element: SvdElement): string =>
      ['name', 'alternateGroup'].map((tag) => element.own(tag).at(-1)?.text).join();
    const elements = lists.flatMap((list) => {
      list.spend(ELEMENT_COST * list.children.length);
      const fresh = list.children.filter((each) => /^(register|cluster)$/.test(each.tag) && !seen.has(keyOf(each)));
      for (const each of fresh) seen.add(keyOf(each));
      return fresh;
    });
    return elements.flatMap((element) => element.unlessFlawed(() => this.registersOf(element, scope)) ?? []);
  }

  private registersOf(element: SvdElement, outer: Scope): SvdRegister[] {
    if (outer.depth > SVD_LIMITS.nesting) throw element.flaw('this cluster holds one that derives from it');
    const offset = outer.offset + Number(element.require('addressOffset').number);
    const scope = { ...outer, defaults: defaultsIn(element, outer.defaults), offset, depth: outer.depth + 1 };
    if (element.tag === 'cluster') {
      return this.spreader
        .copiesOf(element)
        .flatMap(({ name, shift }) =>
          this.registersIn(element.lineage, { ...scope, prefix: `${scope.prefix}${name}.`, offset: offset + shift }),
        );
    }
    const group = element.find('alternateGroup')?.text;
    const suffix = (group ? `_${group}` : '') + scope.suffix;
    const short = suffix ? this.spreader.copiesOf(element) : undefined;
    const copies = this.spreader.copiesOf(element, suffix);
    const words = this.wordsOf(element, scope.defaults);
    const { offset: lastOffset, size } = words[words.length - 1];
    if (offset + copies[copies.length - 1].shift + lastOffset + size > scope.end)
      throw element.flaw('this reaches past 0xffffffff');
    const fields = words.reduce((sum, { fields = [] }) => sum + fields.length, 0);
    this.spreader.count(element, (copies.length - 1) * fields);
    return copies.flatMap((copy, place) =>
      words.map((word, index) => {
        const nameOf = ({ name }: Copy): string => `${scope.prefix}${name}${index > 0 ? `_${index}` : ''}`;
        element.spend(scope.prefix.length + copy.name.length);
        return {
          ...word,
          name: nameOf(copy),
          shortName: short && nameOf(short[place]),
          description: copy.description,
          offset: offset + copy.shift + word.offset,
        };
      }),
    );
  }

  /** A register of more than 32 bits becomes one for each word. */
  private wordsOf(element: SvdElement, { bits, rules, reset, resetMask }: Defaults): Omit<SvdRegister, 'name'>[] {
    if (bits < 1 || bits > MOST_BITS)
      throw (element.find('size') ?? element).flaw(`a register can have 1 to ${MOST_BITS} bits, and not ${bits}`);
    const count = Math.ceil(bits / 32);
    const fields = fieldsIn(element, rules, 32 * count, this.spreader);
    const constraint = writeConstraintIn(element);
    const words = Array.from({ length: count }, (_, word) => {
      const own = fields.flatMap((field) => partIn(field, word) ?? []).sort((a, b) => a.low - b.low);
      // Vendors give a register fewer bits than its fields need.
      const size = own.reduce(
        (most, field) => Math.max(most, bytesToHold(field)),
        Math.min(4, Math.ceil(bits / 8) - 4 * word),
      );
      const whole = { ...rules, low: 0, width: 8 * size };
      const wordOf = (value: bigint): number => Number(BigInt.asUintN(whole.width, value >> BigInt(32 * word)));
      const acting = (own.length > 0 ? own : [whole]).filter(({ onWrite }) => onWrite?.startsWith('one'));
      return {
        ...rules,
        offset: 4 * word,
        size,
        fields: own,
        actsOnOne: acting.reduce((all, each) => all | maskOf(each), 0),
        reset: wordOf(reset),
        undefinedAtReset: wordOf(~resetMask),
        constraint: count === 1 ? constraint : undefined,
      };
    });
    const held = 8 * words.reduce((sum, { size }) => sum + size, 0);
    if (reset >> BigInt(held) !== 0n) {
      element
        .find('resetValue')
        ?.warn(
          `the <resetValue> does not fit in ${held} bits`,
          `it is taken as ${hex(BigInt.asUintN(held, reset), 1)}`,
        );
    }
    return words;
  }
}

/** What a field has of one word of its register. Named values and constraints are of the whole field. */
function partIn(field: SvdField, word: number): SvdField | undefined {
  const [low, end] = [Math.max(0, field.low - 32 * word), Math.min(32, field.low + field.width - 32 * word)];
  if (end <= low) return undefined;
  const part = { ...field, low, width: end - low };
  return part.width < field.width
    ? { ...part, values: undefined, writeValues: undefined, constraint: undefined }
    : part;
}

function bytesToHold({ low, width }: Field): number {
  if (low + width > 16) return 4;
  return low + width > 8 ? 2 : 1;
}
