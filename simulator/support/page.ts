/** The HTML of a view. Its script, style and data are inside it, and its policy lets it load nothing else. */

import { createHash } from 'node:crypto';

export interface PageParts {
  readonly title: string;
  readonly script: string;
  readonly style: string;
  /** The script finds it as JSON in the element with the id `data`. */
  readonly data?: unknown;
}

export function pageOf({ title, script, style, data }: PageParts): string {
  const allowed = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = `default-src 'none'; style-src ${allowed(style)}; script-src ${allowed(script)}`;
  const json = JSON.stringify(data ?? null).replaceAll('<', '\\u003c');
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)}</title>
    <style>${style}</style>
  </head>
  <body><script id="data" type="application/json">${json}</script><script>${script}</script></body>
</html>
`;
}
