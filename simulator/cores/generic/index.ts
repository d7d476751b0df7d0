/** The cores that are of no particular design: one that takes a cycle for everything, and the pipeline that a core file shapes. */

import type { Overrides } from '../../timing/custom';
import { idealTiming } from '../../timing/ideal';
import { PipelineTiming } from '../../timing/pipeline';
import { PIPELINE_SETTINGS, type PipelineParameters } from '../../timing/settings';
import type { CoreFamily } from '../family';
import fiveStage from './five-stage.core.json';
import ideal from './ideal.core.json';
import { checkPipeline } from './pipeline-checks';

export const GENERIC: CoreFamily<{ pipeline: PipelineParameters; ideal: { readonly instructions?: Overrides } }> = {
  cores: [ideal, fiveStage],
  timings: {
    pipeline: {
      settings: PIPELINE_SETTINGS,
      check: checkPipeline,
      create: (settings, storage) => new PipelineTiming(settings, storage),
    },
    ideal: { settings: {}, ignoresWaitStates: true, create: ({ instructions }) => idealTiming(instructions) },
  },
};
