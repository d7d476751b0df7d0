/** Spreads out the arrays of an SVD file, and counts what that makes. */

import { counted, grouped } from '../../support/format';
import { ELEMENT_COST, type SvdElement } from './elements';
import { SVD_LIMITS } from './source';

/** One place in an array, or an element that is no array. */
export interface Copy {
  readonly name: string;
  readonly description: string | undefined;
  /** From the first place, in bytes, or for a field in bits. */
  readonly shift: number;
}

export class Spreader {
  private items = 0;

  /** `suffix` goes after the name, and before an index in brackets. */
  copiesOf(element: SvdElement, suffix = ''): Copy[] {
    const given = element.require('name').text;
    if (given === '') throw element.flaw(`this <${element.tag}> has an empty <name>`);
    const dimension = given.includes('%s') ? element.require('dim') : unnamedDimensionOf(element);
    const count = Number(dimension?.number ?? 1);
    this.count(dimension ?? element, count);
    if (!dimension) return [{ name: given + suffix, description: descriptionOf(element, ''), shift: 0 }];
    if (count === 0) throw dimension.flaw('<dim> must be 1 or more');
    const pattern = given.includes('%s') ? given : `${given}[%s]`;
    const parts = pattern.replace(/(\[%s\])?$/, (brackets) => suffix + brackets).split('%s');
    const step = count > 1 ? Number(element.require('dimIncrement').number) : 0;
    const labels = labelsOf(element);
    return indicesOf(element, count).map((index, place) => {
      element.spend(parts.length * index.length + pattern.length + suffix.length);
      const description = descriptionOf(element, index);
      const label = labels.get(place);
      return {
        name: parts.join(index),
        description: label && description ? `${label}: ${description}` : (label ?? description),
        shift: place * step,
      };
    });
  }

  /** Counts towards `SVD_LIMITS.items`. */
  count(element: SvdElement, more: number): void {
    this.items += more;
    if (this.items > SVD_LIMITS.items) {
      throw element.error(
        `the file has more than ${grouped(SVD_LIMITS.items)} registers, fields and values, which is the limit`,
      );
    }
  }
}

/** The `<dim>` of an element whose name has no place for an index. One that only derives from an array is no array. */
function unnamedDimensionOf(element: SvdElement): SvdElement | undefined {
  const dimension = element.own('dim').at(-1);
  if (!dimension || dimension.number === 1n) return undefined;
  dimension.warn('the <name> of an array needs a %s', 'the index is added in brackets');
  return dimension;
}

/** From a list such as `A,B,Z`, or a range such as `0-3` or `A-D`. */
function indicesOf(element: SvdElement, count: number): string[] {
  const countFrom = (first: string): string[] => Array.from({ length: count }, (_, place) => countOn(first, place));
  const given = element.find('dimIndex');
  if (!given) return countFrom('0');
  const [, first, last] = /^(\d{1,9}|[a-z]) ?- ?(\d{1,9}|[a-z])$/i.exec(given.text) ?? [];
  const listed = first ? countFrom(first) : given.text.split(',').map((each) => each.trim());
  if (listed.length === count && (!first || listed.at(-1) === countOn(last, 0))) return listed;
  const indices = listed.length < count ? countFrom('0') : listed.slice(0, count);
  given.warn(
    `the <dimIndex> ${given.quoted} does not name ${counted(count, 'place')}, as <dim> has`,
    `they are ${indices[0]} to ${indices.at(-1)}`,
  );
  return indices;
}

function countOn(first: string, places: number): string {
  return /\d/.test(first) ? String(Number(first) + places) : String.fromCharCode(first.charCodeAt(0) + places);
}

/** The names that `<dimArrayIndex>` gives to places. */
function labelsOf(element: SvdElement): Map<number, string> {
  const entries = element.find('dimArrayIndex')?.own('enumeratedValue') ?? [];
  element.spend(ELEMENT_COST * entries.length);
  const labels = new Map<number, string>();
  for (const entry of entries)
    entry.unlessFlawed(() => labels.set(Number(entry.require('value').number), entry.require('name').text));
  return labels;
}

function descriptionOf(element: SvdElement, index: string): string | undefined {
  const parts = element.find('description')?.text.split('%s');
  element.spend((parts?.length ?? 0) * (ELEMENT_COST + index.length));
  return parts?.join(index);
}
