/** How numbers and untrusted names are written in messages and tables. */

import { bitsOfAddress, isFolded } from './address';

/** A number may be an address of RV64. */
export function hex(value: number | bigint, digits = 8): string {
  const bits = typeof value === 'number' && isFolded(value) ? bitsOfAddress(value) : value;
  return `0x${bits.toString(16).padStart(digits, '0')}`;
}

/** `1234567` as `1,234,567`. `toLocaleString` would cost 15 ms at start-up and vary between machines. */
export function grouped(value: number): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function signed(value: number): string {
  return (value < 0 ? '−' : '+') + grouped(Math.abs(value));
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function percent(part: number, whole: number): string {
  return `${(whole === 0 ? 0 : (100 * part) / whole).toFixed(1)}%`;
}

/** With three significant digits, as `1.25 ms`. */
export function duration(seconds: number): string {
  const units = ['s', 'ms', 'µs', 'ns'];
  let value = Number(seconds.toPrecision(3));
  let unit = 0;
  for (; value !== 0 && value < 1 && unit < units.length - 1; unit++) value *= 1000;
  return `${value >= 100 || value === 0 ? grouped(Math.round(value)) : value.toPrecision(3)} ${units[unit]}`;
}

/** With three significant digits, as `1.25 µJ`. */
export function joules(picojoules: number): string {
  const units = ['pJ', 'nJ', 'µJ', 'mJ', 'J'];
  let value = Number(picojoules.toPrecision(3));
  let unit = 0;
  for (; value >= 1000 && unit < units.length - 1; unit++) value /= 1000;
  return `${value >= 100 || value === 0 ? grouped(Math.round(value)) : value.toPrecision(3)} ${units[unit]}`;
}

/** A mean has one decimal, unless it is whole or large. */
export function rounded(value: number): string {
  return Number.isInteger(value) || value >= 1000 ? grouped(Math.round(value)) : value.toFixed(1);
}

export function byteSize(bytes: number): string {
  if (bytes >= 2 ** 20 && bytes % 2 ** 20 === 0) return `${bytes / 2 ** 20} MiB`;
  if (bytes >= 2 ** 10 && bytes % 2 ** 10 === 0) return `${bytes / 2 ** 10} KiB`;
  return counted(bytes, 'byte');
}

/** Spells out control characters, so that a name from a firmware file cannot drive a terminal. */
export function printable(text: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
  return text.replace(/[\x00-\x1f\x7f-\x9f]/g, (control) => `\\x${hex(control.charCodeAt(0), 2).slice(2)}`);
}
