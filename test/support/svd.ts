/** Writes SVD files for tests. */

export const BASE = 0x40000000;

/** `tags({ size: 8 })` is `<size>8</size>`. A list gives the content in parts. */
export const tags = (contents) =>
  Object.entries(contents)
    .map(([tag, content]) => `<${tag}>${[content].flat().join('')}</${tag}>`)
    .join('');

export const register = (name, addressOffset, more = {}) => tags({ register: tags({ name, addressOffset, ...more }) });
export const field = (name, range, more = {}) => tags({ field: tags({ name, bitRange: `[${range}]`, ...more }) });
export const named = (name, value) => tags({ enumeratedValue: tags({ name, value }) });

/** One peripheral, `P`, with a register on each line from line 3 on. */
export const svdOf = (registers, more = {}, after = '') => `<device><peripherals>
<peripheral>${tags({ name: 'P', baseAddress: BASE, ...more })}<registers>
${registers.join('\n')}
</registers></peripheral>${after}</peripherals></device>`;
