/** Writes a device tree in its flattened form (Devicetree specification, chapter 5). */

/** Numbers are cells. An empty list is a property with no value. */
export type TreeValue = string | readonly string[] | readonly number[];

export interface TreeNode {
  readonly name: string;
  readonly properties: Readonly<Record<string, TreeValue | undefined>>;
  readonly children?: readonly TreeNode[];
}

const MAGIC = 0xd00dfeed;
const Token = { begin: 1, end: 2, property: 3, last: 9 } as const;
const HEADER_SIZE = 40;
/** An empty list of reserved memory. */
const RESERVATIONS_SIZE = 16;
const [VERSION, LAST_COMPATIBLE_VERSION] = [17, 16];

export function flatten(root: TreeNode): Uint8Array {
  const structure: number[] = [];
  const offsets = new Map<string, number>();
  let names = '';
  const cellsOf = (values: readonly number[]): number[] =>
    values.flatMap((value) => [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff));
  const append = (bytes: Iterable<number>): void => {
    structure.push(...bytes);
    while (structure.length % 4 !== 0) structure.push(0);
  };
  const visit = ({ name, properties, children = [] }: TreeNode): void => {
    append([...cellsOf([Token.begin]), ...Buffer.from(`${name}\0`)]);
    for (const [key, value] of Object.entries(properties)) {
      if (value === undefined) continue;
      const items = [value].flat();
      const bytes = items.flatMap((item) =>
        typeof item === 'string' ? [...Buffer.from(`${item}\0`)] : cellsOf([item]),
      );
      if (!offsets.has(key)) {
        offsets.set(key, names.length);
        names += `${key}\0`;
      }
      append([...cellsOf([Token.property, bytes.length, offsets.get(key) as number]), ...bytes]);
    }
    children.forEach(visit);
    append(cellsOf([Token.end]));
  };
  visit(root);
  append(cellsOf([Token.last]));
  const start = HEADER_SIZE + RESERVATIONS_SIZE;
  const namesAt = start + structure.length;
  const header = [
    MAGIC,
    namesAt + names.length,
    start,
    namesAt,
    HEADER_SIZE,
    VERSION,
    LAST_COMPATIBLE_VERSION,
    0,
    names.length,
    structure.length,
  ];
  return Buffer.concat([
    Buffer.from(cellsOf(header)),
    Buffer.alloc(RESERVATIONS_SIZE),
    Buffer.from(structure),
    Buffer.from(names),
  ]);
}
