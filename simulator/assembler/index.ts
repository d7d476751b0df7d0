/** The assembler, the linker and the disassembler as a library. */

export { type Assembly, type AssemblyOptions, assemble, firmwareOf, programOf } from './assemble';
export { elfOf } from './output/elf';
export { binaryOf, intelHexOf } from './output/flat';
export { listProgram } from './output/listing';
export { AssemblyError, formatProblems, type Problem } from './problems';
