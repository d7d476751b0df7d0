/** A bundle of its own, for the parts of the simulator that are too large to load while the extension activates. */

export { isBuiltFrom } from '../../simulator/debug/program-sources';
export { readSavedProfile } from '../../simulator/profile/saved';
export { readSavedSweep } from '../../simulator/sweep/saved';
export { headerOf } from './header';
export { BUILT_IN, coreOfBoard, describeFile } from './machines';
export { checkSweep, listParameters } from './sweeps';
