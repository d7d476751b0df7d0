/** The boards and cores that have passed their checks. A sweep gives the same ones to thousands of machines. */

const passed = new WeakSet<object>();

export function markedChecked<Value extends object>(value: Value): Value {
  passed.add(value);
  return value;
}

export function isChecked(value: object): boolean {
  return passed.has(value);
}
