/**
 * A port is a controller's end of a serial bus. It hands whole bytes to the parts that its lines reach, which is fast. A part
 * sees the same bytes when firmware toggles the pins itself, since its attachment also follows the nets bit by bit.
 */

import type { Net } from '../nets';

export interface PortKind<Port> {
  /** By name: whether the controller drives the line. */
  readonly lines: Readonly<Record<string, 'output' | 'input' | 'open-drain'>>;
  create(lines: Readonly<Record<string, Net>>): Port;
}
