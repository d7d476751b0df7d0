/** The plot of a sweep as a picture that stands alone, in the colours that its reader prefers. */

import { baseName } from '../../support/file-name';
import { printable } from '../../support/format';
import { shortened, splitSettings } from '../columns';
import type { Sweep } from '../model';
import { type PlotChoice, plotOf, type Shape } from '../plot';

export function formatSvg(sweep: Sweep, choice: PlotChoice, style: string): string {
  const { attributes, children } = plotOf(sweep, choice);
  const words = [baseName(sweep.plan.programs[0]), splitSettings(sweep).fixed].filter(Boolean).join(', ');
  const heading: Shape = {
    tag: 'text',
    attributes: { x: Number(attributes.width) - 8, y: 14, class: 'tick end' },
    children: [printable(shortened(words, 80))],
  };
  const root = { xmlns: 'http://www.w3.org/2000/svg', ...attributes, class: 'sweep-plot alone' };
  const body = [heading, ...children].map(markupOf).join('\n');
  return `<svg${attributesOf(root)}>\n<style>${escaped(style)}</style>\n${body}\n</svg>\n`;
}

function markupOf(shape: Shape | string): string {
  if (typeof shape === 'string') return escaped(shape);
  const { tag, attributes, children } = shape;
  return `<${tag}${attributesOf(attributes)}>${children.map(markupOf).join('')}</${tag}>`;
}

function attributesOf(attributes: Shape['attributes']): string {
  return Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escaped(String(value))}"`)
    .join('');
}

/** XML has no way to write the last two characters of the plane. */
function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`).replace(/[\ufffe\uffff]/g, '\ufffd');
}
