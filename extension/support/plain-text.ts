/** Keeps text from a workspace's files plain where VS Code would make icons or links of it. */

/** A space of no width breaks up `$(icon)` and `[link](command:name)`. */
export function plain(text = ''): string {
  return text.replace(/\s+/g, ' ').replace(/([$\]])\(/g, '$1\u200b(');
}
