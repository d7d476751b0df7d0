/** Hazard3, the core of the RP2350. */

import type { Overrides } from '../../timing/custom';
import type { CoreFamily } from '../family';
import hazard3 from './hazard3.core.json';
import { Hazard3Timing } from './timing';

export const HAZARD3: CoreFamily<{ hazard3: { readonly instructions?: Overrides } }> = {
  cores: [hazard3],
  timings: {
    hazard3: { settings: {}, create: ({ instructions }, storage) => new Hazard3Timing(storage, instructions) },
  },
};
