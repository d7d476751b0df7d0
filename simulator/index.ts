/** Hartbeat's simulator as a library. */

export type { DeviceEntry } from './board/board';
export { BOARDS, type Board } from './board/boards';
export type { Device, DeviceContext, DeviceModel, DeviceRegister } from './board/device';
export { declareRegisters } from './board/registers';
export { type SourceSearch, Sources } from './debug/sources';
export type { RunLimits } from './engine/engine';
export { STOP_STATUS, type Stop } from './engine/stop';
export { describeCost, explainStop } from './explain';
export * from './explore';
export { Firmware } from './firmware/firmware';
export { DIALECT_CHOICES, type DialectChoice } from './firmware/hosting';
export { ABI_NAMES } from './isa/register-names';
export { describeAddress, type Location, locate } from './location';
export { ENGINES, type EngineName, Machine, type MachineOptions, type MemoryWrite } from './machine';
export * from './profile';
export { type Settings, settingsFor } from './settings';
export { fileError, formatPlace, InputError, type Place } from './support/errors';
export { baseName } from './support/file-name';
export { counted, duration, grouped, hex, percent, printable, signed } from './support/format';
export * from './sweep';
export { CORES, type Core } from './timing/cores';
export type { Prices } from './timing/repriced';
