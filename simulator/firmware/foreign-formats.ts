/** Recognises files that are no raw code, though their names or the lack of text in them would let them pass for it. */

import { decodeText } from '../support/files';

export interface ForeignFormat {
  /** Words that can follow "this is". */
  readonly name: string;
  readonly advice: string;
}

const UNPACK = 'Unpack it first.';
const LINK = 'Link it into an ELF program first.';
const ORIGINAL = 'Give the ELF file that it was made from.';
const BUILD = 'Give an ELF, Intel HEX, UF2 or raw binary file for RISC-V.';
/** It reaches the magic of a tar archive, and the header of a usual PE file. */
const LOOKED_AT = 1024;
/** Fewer bytes could be text by chance. */
const SHORTEST_TEXT = 16;

/** The offset, and the magic number in hexadecimal. */
const SIGNATURES: readonly (readonly [number, string, name: string, advice: string])[] = [
  [0, '213c617263683e0a', 'an archive of object files', LINK],
  [0, '213c7468696e3e0a', 'an archive of object files', LINK],
  [0, '4243c0de', 'LLVM bitcode', LINK],
  [0, '504b0304', 'a ZIP archive', UNPACK],
  [0, '1f8b08', 'compressed with gzip', UNPACK],
  [4, '314159265359', 'compressed with bzip2', UNPACK],
  [0, 'fd377a585a00', 'compressed with xz', UNPACK],
  [0, '28b52ffd', 'compressed with Zstandard', UNPACK],
  [0, '04224d18', 'compressed with LZ4', UNPACK],
  [0, '377abcaf271c', 'a 7-Zip archive', UNPACK],
  [257, '7573746172', 'a tar archive', UNPACK],
  [0, '3037303730', 'a cpio archive', UNPACK],
  [0, '27051956', 'an image for U-Boot', ORIGINAL],
  [0, 'd00dfeed', 'a device tree or a FIT image', BUILD],
  [0, '3db8f396', 'an image for MCUboot', ORIGINAL],
  [0, '4466755365', 'a DfuSe file', ORIGINAL],
  [0, '42464e50', "an image for Bouffalo's boot ROM", ORIGINAL],
  [32, '3254cdab', "an application image for Espressif's boot loader", ORIGINAL],
  [0, 'cefaedfe', 'a Mach-O file', BUILD],
  [0, 'cffaedfe', 'a Mach-O file', BUILD],
  [0, 'cafebabe', 'a Mach-O or Java class file', BUILD],
  [0, '0061736d', 'WebAssembly', BUILD],
  [0, '514649fb', 'a QCOW disk image', BUILD],
  [0, '89504e47', 'a PNG picture', BUILD],
  [0, '255044462d', 'a PDF document', BUILD],
];

export function foreignFormatOf(bytes: Uint8Array): ForeignFormat | undefined {
  const start = Buffer.from(bytes.subarray(0, LOOKED_AT));
  const found = SIGNATURES.find(([at, magic]) => start.toString('hex', at, at + magic.length / 2) === magic);
  if (found) return { name: found[2], advice: found[3] };
  if (isPortableExecutable(start)) return { name: 'a PE program, for Windows or UEFI', advice: BUILD };
  const text = decodeText(start);
  if (/^\s*S\d[\da-f]{8}/i.test(text))
    return { name: 'a file of Motorola S-records', advice: 'Convert it with objcopy -I srec -O ihex.' };
  if (/^\s*:[\da-f]{10}/i.test(text)) return { name: 'Intel HEX', advice: 'Give it a name that ends in .hex.' };
  const plain = text.match(/[\t\n\r -~]/g)?.length ?? 0;
  const isText = text.length >= SHORTEST_TEXT && plain > 0.9 * text.length && !text.includes('\0');
  return isText ? { name: 'text', advice: BUILD } : undefined;
}

/** A Linux kernel for RISC-V is one too, but its "MZ" is an instruction, and it runs from there. */
function isPortableExecutable(start: Buffer): boolean {
  const textAt = (at: number, length: number): string => start.toString('latin1', at, at + length);
  if (start.length < 64 || textAt(0, 2) !== 'MZ' || textAt(56, 4) === 'RSC\x05') return false;
  return textAt(start.readUInt32LE(60), 4) === 'PE\0\0';
}
