/** The last part of a path from any kind of system. It needs nothing of Node's, so that the views can use it. */

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}
