/** One page that holds a profile or a comparison, its sources, and the script that shows them. It loads nothing. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Sources } from '../../debug/sources';
import { pageOf } from '../../support/page';
import type { FullProfile } from '../model';
import type { PageData } from '../page-data';

/** The files with the costliest lines are put in, up to this many characters. */
const MOST_SOURCE = 8 * 2 ** 20;

/** The build puts the view's script and style beside the bundles. */
export function formatPage(title: string, data: PageData): string {
  const [script, style] = ['js', 'css'].map((type) => readFileSync(join(__dirname, `profile-view.${type}`), 'utf8'));
  return pageOf({ title, script, style, data });
}

export function sourcesForPage({ lines }: FullProfile, sources: Sources): PageData['sources'] {
  let room = MOST_SOURCE;
  return [...new Set(lines.map(({ file }) => file))].flatMap((file) => {
    const text = room > 0 ? sources.linesOf(file) : undefined;
    room -= text?.reduce((sum, line) => sum + line.length + 1, 0) ?? 0;
    return text && room >= 0 ? [[file, text] as const] : [];
  });
}
