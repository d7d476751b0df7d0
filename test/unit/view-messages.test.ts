import { expect, test } from 'vitest';
import { isFromBoard, isFromPipeline, isFromProfile, isFromSweep } from '../../extension/support/view-messages';

test.each([
  [{ kind: 'drive', pin: 'GPIO0.1' }, isFromBoard, true],
  [{ kind: 'drive', pin: 'GPIO0.1', level: false }, isFromBoard, true],
  [{ kind: 'drive', pin: 1 }, isFromBoard, false],
  [{ kind: 'window', seconds: 1e-5 }, isFromBoard, true],
  [{ kind: 'window', seconds: '5' }, isFromBoard, false],
  [{ kind: 'open', row: 0 }, isFromPipeline, true],
  [{ kind: 'open', row: -1 }, isFromPipeline, false],
  [{ kind: 'open', file: 'main.c', line: 3 }, isFromProfile, true],
  [{ kind: 'open', file: 'main.c' }, isFromProfile, false],
  [{ kind: 'debug', cycle: 0 }, isFromProfile, true],
  [{ kind: 'debug', cycle: 1.5 }, isFromProfile, false],
  [{ kind: 'constructor' }, isFromProfile, false],
  [{ kind: 'debug', point: 3 }, isFromSweep, true],
  [{ kind: 'debug', point: '3' }, isFromSweep, false],
  [null, isFromProfile, false],
])('a view sends %j', (message, isValid, expected) => {
  expect(isValid(message)).toBe(expected);
});
