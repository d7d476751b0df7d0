/** Makes UF2 files. */

export const FAMILY = { riscv: 0xe48bff5a, arm: 0xe48bff59, absolute: 0xe48bff57, data: 0xe48bff58, ch32v: 0x699b62ec };

export function uf2Block({ address, data, number = 0, total = 1, family = undefined, flags = 0, tag = 0 }) {
  const block = Buffer.alloc(512);
  const header = [
    0x0a324655,
    0x9e5d5157,
    flags | (family ? 0x2000 : 0),
    address,
    data.length,
    number,
    total,
    family ?? 0,
  ];
  for (const [index, word] of header.entries()) block.writeUInt32LE(word, 4 * index);
  block.set(data, 32);
  if (tag) block.writeUInt32LE(tag, 32 + data.length);
  block.writeUInt32LE(0x0ab16f30, 508);
  return block;
}

export function uf2Blocks(address, bytes, family = undefined, payload = 256) {
  const total = Math.ceil(bytes.length / payload);
  return Array.from({ length: total }, (_, number) => {
    const data = bytes.subarray(number * payload, (number + 1) * payload);
    return uf2Block({ address: address + number * payload, data, number, total, family });
  });
}
