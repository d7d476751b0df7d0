/** Writes `imc.h`, the C header for the in-memory device of a board. No text of the board file gets into it. */

import type { Board } from '../../chips/board';
import { IN_MEMORY } from '../../chips/common/in-memory/device';
import { AddressField, DataField, DEFAULT_SHAPE, Offset, TransferOpcode } from '../../chips/common/in-memory/encoding';
import { FIRST_VECTOR_OPCODE, type Operands, VECTOR_OPERATIONS } from '../../chips/common/in-memory/vector-unit';
import { modelOf } from '../../chips/layout';
import { hex } from '../../support/format';

export const IN_MEMORY_HEADER = 'imc.h';

const pair = (low: string, high: string): string => `IMC_FIELD(${low}, 0) | IMC_FIELD(${high}, ${DataField.second})`;

/** The parameters after the target, and the data word that they make. */
const SIGNATURES: Readonly<Record<Operands, readonly [parameters: string, data: string]>> = {
  rows: ['a, b', pair('a', 'b')],
  row: ['a', 'a'],
  shift: ['a, places', pair('a', 'places')],
  lane: ['a, lane', pair('a', 'lane')],
  value: ['value', 'value'],
};

/** It is for the first such device, unless the macros are set for another. Nothing if the board has none. */
export function inMemoryHeaderFor({ devices }: Board): string | undefined {
  const device = devices.find((entry) => modelOf(entry) === IN_MEMORY);
  if (!device) return undefined;
  const { rows, rowBytes } = { ...DEFAULT_SHAPE, ...device.options };
  const settings = { IMC_BASE: `${hex(Number(device.base))}u`, IMC_ROWS: rows, IMC_ROW_BYTES: rowBytes };
  const vectors = VECTOR_OPERATIONS.map(({ name, operands, meaning }, index) => {
    const [parameters, data] = SIGNATURES[operands];
    return `/* to = ${meaning} */
#define imc_${name}(size, to, ${parameters}) imc_command(${FIRST_VECTOR_OPCODE + index}, size, to, ${data})
`;
  });
  const { setr, setw, read0, read1, write0, write1, wait } = TransferOpcode;
  return `/*
 * The in-memory computing device. Hartbeat wrote this from a board file. These are macros, so that a profile, a fault and the
 * debugger name the line that uses them. Each evaluates its arguments once.
 */

#ifndef HARTBEAT_IMC_H
#define HARTBEAT_IMC_H

${Object.entries(settings)
  .map(([name, value]) => `#ifndef ${name}\n#define ${name} ${value}\n#endif\n`)
  .join('')}
typedef __UINT32_TYPE__ imc_word;

/* The bits of a lane or an element. Lanes are signed, unless a command says otherwise. */
enum imc_size { IMC_8, IMC_16, IMC_32 };

#define IMC_AT(offset) ((__UINTPTR_TYPE__)IMC_BASE + (offset))
#define IMC_FIELD(value, low) ((imc_word)(value) << (low))
/* Keeps the compiler from moving loads and stores across a transfer. */
#define IMC_BARRIER() __asm__ __volatile__("" : : : "memory")

/* Rows, widths, counts, lines and columns must fit 16 bits, and strides ${DataField.destinationStride}. */
#define imc_command(opcode, size, target, data) \\
  ((void)(*(volatile imc_word *)IMC_AT(${hex(Offset.commands)}u + IMC_FIELD(opcode, ${AddressField.opcode}) + IMC_FIELD(size, ${AddressField.size}) + IMC_FIELD(target, ${AddressField.target})) = (imc_word)(data)))

/* A row and those after it, for plain loads and stores. */
#define imc_row8(row) ((volatile __UINT8_TYPE__ *)IMC_AT((imc_word)(row) * IMC_ROW_BYTES))
#define imc_row16(row) ((volatile __UINT16_TYPE__ *)IMC_AT((imc_word)(row) * IMC_ROW_BYTES))
#define imc_row32(row) ((volatile imc_word *)IMC_AT((imc_word)(row) * IMC_ROW_BYTES))

${vectors.join('')}
/* The bit of a pattern for the point so many lines down and columns to the right, each from -4 to 3. */
#define DMU_POINT(down, right) ((__UINT64_TYPE__)1 << (8 * (3 - (down)) + 3 - (right)))

/* Sets pattern 1 to 15. Pattern 0 is the centre alone. */
#define dmu_pattern(pattern, mask) do { \\
    volatile imc_word *imc_words_ = (volatile imc_word *)IMC_AT(${hex(Offset.patterns)}u + IMC_FIELD(pattern, 3)); \\
    __UINT64_TYPE__ imc_mask_ = (mask); \\
    imc_words_[0] = (imc_word)imc_mask_; \\
    imc_words_[1] = (imc_word)(imc_mask_ >> 32); \\
  } while (0)

/* The empty statement tells the compiler that the array can be reached from elsewhere. */
#define DMU_SET(opcode, array, width) do { \\
    const volatile void *imc_array_ = (array); \\
    __asm__ __volatile__("" : : "r"(imc_array_)); \\
    imc_command(opcode, IMC_8, width, (__UINTPTR_TYPE__)imc_array_); \\
  } while (0)

#define DMU_START(first, second, size, row, line, column, count, from, to, pattern) do { \\
    IMC_BARRIER(); \\
    imc_command(first, IMC_8, row, ${pair('column', 'line')}); \\
    imc_command(second, size, count, IMC_FIELD(from, 0) | IMC_FIELD(to, ${DataField.destinationStride}) | IMC_FIELD(pattern, ${DataField.pattern})); \\
    IMC_BARRIER(); \\
  } while (0)

/* The array that reads come from, or that writes go to, and the elements in each of its lines. */
#define dmu_setr(array, width) DMU_SET(${setr}, array, width)
#define dmu_setw(array, width) DMU_SET(${setw}, array, width)

/* Starts to fill the rows from one on: count elements for each point of the pattern, in reading order. */
#define dmu_read(size, row, line, column, count, array_stride, row_stride, pattern) \\
  DMU_START(${read0}, ${read1}, size, row, line, column, count, array_stride, row_stride, pattern)

/* Starts to copy count elements from the rows to the array. */
#define dmu_write(size, row, line, column, count, array_stride, row_stride) \\
  DMU_START(${write0}, ${write1}, size, row, line, column, count, row_stride, array_stride, 0)

/* Stalls until the last transfer has ended. */
#define dmu_wait() do { \\
    imc_command(${wait}, IMC_8, 0, 0); \\
    IMC_BARRIER(); \\
  } while (0)

#endif
`;
}
