/** Writes a long text to a file or to standard output while the firmware runs, a buffer at a time. */

import { closeSync, openSync } from 'node:fs';
import { fileError } from '../simulator/support/errors';
import { STDOUT, write } from './output';

const BUFFER_LENGTH = 1 << 16;

export interface Stream {
  readonly write: (text: string) => void;
  end(): void;
}

export function openStream(file: string | undefined): Stream {
  const descriptor = file === undefined ? STDOUT : open(file);
  let pending = '';
  const flush = (): void => {
    write(descriptor, pending, file);
    pending = '';
  };
  return {
    write(text) {
      pending += text;
      if (pending.length >= BUFFER_LENGTH) flush();
    },
    end() {
      flush();
      if (file !== undefined) closeSync(descriptor);
    },
  };
}

function open(file: string): number {
  try {
    return openSync(file, 'w');
  } catch (error) {
    throw fileError(error, 'write', file);
  }
}
