/** The pages of the manual, and the examples in them. */

import { readdirSync, readFileSync } from 'node:fs';
import { ROOT } from './run';

const pagesIn = (folder) =>
  readdirSync(ROOT + folder, { recursive: true }).flatMap((name) => (name.endsWith('.md') ? `${folder}/${name}` : []));

export const PAGES = ['README.md', ...pagesIn('docs'), ...pagesIn('walkthrough')];

export const EXAMPLES = PAGES.flatMap((page) =>
  [...readFileSync(ROOT + page, 'utf8').matchAll(/^( *)```(\w*)\n(.*?)^\1```$/gms)].map(
    ([, indent, language, text]) => ({
      page,
      language,
      text: text.replace(new RegExp(`^${indent}`, 'gm'), ''),
    }),
  ),
);
