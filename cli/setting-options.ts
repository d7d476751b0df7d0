/** Makes the options of a command from the declarations of settings. */

import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../simulator';
import { NAMED, SETTING_KEYS, type SettingKey, settingNamed } from '../simulator/machine/settings';
import type { Schema } from '../simulator/support/schema';
import { checked } from '../simulator/support/validation';

/** Its value is stored under the key of its setting, which for `--extension` is in the plural. */
class SettingOption extends Option {
  constructor(
    flags: string,
    description: string,
    private readonly key: SettingKey,
  ) {
    super(flags, description);
  }

  override attributeName(): string {
    return this.key;
  }
}

export function addSettingOptions(command: Command, keys: readonly SettingKey[]): Command {
  for (const key of keys) {
    const { option: flags, schema } = settingNamed(key);
    const names = NAMED[key]?.builtIn?.().join(', ');
    const option = new SettingOption(flags, helpOf(`${schema.description}${names ? ` Built in: ${names}.` : ''}`), key);
    if (schema.enum) option.choices(schema.enum.map(String));
    else if (schema.type === 'array') option.argParser(collect);
    else if (option.required) option.argParser((text) => parseSetting(schema, text));
    command.addOption(option);
    if (schema.anyOf?.some((each) => each.const === false))
      command.addOption(
        new SettingOption(`--no-${option.name()}`, `the same as "${key}": false in hartbeat.json`, key),
      );
  }
  return command;
}

/** An option as it is typed, by the key under which its value is stored. */
export function optionNamed(key: string): string {
  const setting = SETTING_KEYS.find((each) => each === key);
  const declared = setting && new Option(settingNamed(setting).option).long;
  return declared ?? `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function parseCount(text: string): number {
  const count = text.trim() === '' ? Number.NaN : Number(text.replace(/(?<=\d)[_,](?=\d{3})/g, ''));
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new InvalidArgumentError('Give a whole number, such as 1000000 or 1e6.');
}

/** For commander, which puts the option and its argument before the message of an `InvalidArgumentError`. */
export function asArgument<Value>(parse: (text: string) => Value): (text: string) => Value {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

/** As commander's own lines are: with no capital at the start, and no full stop at the end. */
function helpOf(description: string): string {
  return description[0].toLowerCase() + description.slice(1).replace(/\.$/, '');
}

function parseSetting(schema: Schema, text: string): unknown {
  const value = schema.type === 'integer' ? parseCount(text) : text;
  return asArgument(() => checked(schema, { value, error: (_, reason) => new InputError(`${reason}.`) }, 'It'))(text);
}
