/** Draws the accesses to one range of addresses, with time to the right and addresses downwards. */

import type { AccessBand } from '../../../simulator/profile/model';
import { byteSize, grouped, hex } from '../../../simulator/support/format';
import { html, styled, svg } from '../elements';

const KINDS = { r: 'load', w: 'store', b: 'both' } as const;
/** In pixels. */
const HEIGHT = { least: 30, most: 220, ofRow: 4 };

export function accessPlot(band: AccessBand, cycles: number, columnCycles: number): HTMLElement {
  const { name, address, size, rowSize, rows, labels } = band;
  const paths = Object.entries(KINDS).map(([letter, kind]) => {
    const runs = rows.flatMap((row, y) =>
      Array.from(
        row.matchAll(new RegExp(`${letter}+`, 'g')),
        ({ index, 0: { length } }) => `M${index} ${y}h${length}v1h-${length}z`,
      ),
    );
    return svg('path', { d: runs.join(''), 'data-kind': kind });
  });
  const columns = Math.max(1, cycles) / columnCycles;
  const variables = [...new Set(labels)].filter((label) => label !== '');
  const range = `Accesses to ${byteSize(size)} of ${name} from ${hex(address)}`;
  const label = variables.length > 0 ? `${range}: ${variables.join(', ')}` : range;
  const picture = svg('svg', { viewBox: `0 0 ${columns} ${rows.length}`, preserveAspectRatio: 'none' }, ...paths);
  const frame = html('div', { class: 'plot', role: 'img', 'aria-label': label }, picture);
  frame.addEventListener('mousemove', ({ clientX, clientY }) => {
    const { left, top, width, height } = frame.getBoundingClientRect();
    const row = Math.min(rows.length - 1, Math.max(0, Math.floor((rows.length * (clientY - top)) / height)));
    const cycle = Math.max(0, Math.round((cycles * (clientX - left)) / width));
    frame.title = `${hex(address + row * rowSize)} ${labels[row]}\nabout cycle ${grouped(cycle)}`;
  });
  const height = Math.min(HEIGHT.most, Math.max(HEIGHT.least, HEIGHT.ofRow * rows.length));
  const caption = html(
    'div',
    { class: 'caption', title: label },
    html('code', {}, hex(address)),
    html('div', { class: 'quiet' }, variables.join(', ') || name),
  );
  return styled(html('div', { class: 'band' }, caption, frame), { height: `${height}px` });
}
