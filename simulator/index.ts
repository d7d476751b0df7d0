/** Hartbeat's simulator as a library. */

export type { Device, DeviceRegister, ResetCause } from './board/device';
export type { DeviceContext, DeviceModel } from './board/device-model';
export type { Driver, Net } from './board/nets';
export type { Part, PartContext, PartModel } from './board/part-model';
export { attachI2c, I2C_PORT, type I2cPort, type I2cTarget } from './board/ports/i2c';
export { attachSpi, SPI_PORT, type SpiPort, type SpiTarget } from './board/ports/spi';
export { attachUart, UART_PORT, type UartPort, type UartTarget } from './board/ports/uart';
export { declareRegisters } from './board/registers';
export { BOARDS } from './chips';
export type { Board, DeviceEntry, PartEntry } from './chips/board';
export { CORES, type Core } from './cores';
export { type SourceSearch, Sources } from './debug/sources';
export * from './deprecated';
export type { RunLimits } from './engine/engine';
export type { Stop } from './engine/stop';
export * from './explore';
export { Firmware } from './firmware/firmware';
export { DIALECT_CHOICES, type DialectChoice } from './firmware/hosting';
export { describeCost, explainStop } from './machine/explain';
export { describeAddress, type Location, locate } from './machine/location';
export { Machine, type MemoryWrite } from './machine/machine';
export { ENGINES, type EngineName, type MachineOptions } from './machine/options';
export { type Settings, settingsFor } from './machine/settings';
export * from './profile';
export { InputError, type Place } from './support/errors';
export * from './sweep';
export type { Prices } from './timing/repriced';
