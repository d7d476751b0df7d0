/** Hartbeat's simulator as a library. */

export type { Device, DeviceRegister } from './board/device';
export type { DeviceContext, DeviceModel } from './board/device-model';
export { declareRegisters } from './board/registers';
export { BOARDS } from './chips';
export type { Board, DeviceEntry } from './chips/board';
export { CORES, type Core } from './cores';
export { type SourceSearch, Sources } from './debug/sources';
export type { RunLimits } from './engine/engine';
export { STOP_STATUS, type Stop } from './engine/stop';
export * from './explore';
export { Firmware } from './firmware/firmware';
export { DIALECT_CHOICES, type DialectChoice } from './firmware/hosting';
export { ABI_NAMES } from './isa/register-names';
export { describeCost, explainStop } from './machine/explain';
export { describeAddress, type Location, locate } from './machine/location';
export { Machine, type MemoryWrite } from './machine/machine';
export { ENGINES, type EngineName, type MachineOptions } from './machine/options';
export { type Settings, settingsFor } from './machine/settings';
export * from './profile';
export { fileError, formatPlace, InputError, type Place } from './support/errors';
export { baseName } from './support/file-name';
export { counted, duration, grouped, hex, percent, printable, signed } from './support/format';
export * from './sweep';
export type { Prices } from './timing/repriced';
