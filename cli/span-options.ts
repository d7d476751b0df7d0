/** The options that say which part of a run is profiled. */

import type { Command } from 'commander';
import type { PassCount, ProfileSpan } from '../simulator';
import { parsePassCount, parseTime } from '../simulator/profile/span';
import { asArgument } from './setting-options';

export interface SpanFlags {
  readonly for?: number;
  readonly after?: number;
  readonly passes?: PassCount;
}

export function addSpanOptions(command: Command): Command {
  return command
    .option('--for <time>', 'end after this much simulated time, such as 250ms', asArgument(parseTime))
    .option('--passes <name=count>', 'end after so many passes of a region or function', asArgument(parsePassCount))
    .option('--after <time>', 'count nothing before this simulated time', asArgument(parseTime));
}

export function spanOf({ for: seconds, after, passes }: SpanFlags): ProfileSpan {
  return { after, seconds, passes };
}
