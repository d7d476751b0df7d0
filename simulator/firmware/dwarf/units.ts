/** Reads the first entry of each compilation unit. Before DWARF 5, only that says where a line table's paths start. */

import { MalformedError, type Reader } from '../reader';
import { checkVersion, Form, type FormValue, readForm, readUnit, type Sections } from './forms';

const DW_AT_stmt_list = 0x10;
const DW_AT_comp_dir = 0x1b;

/** The compilation directory of each unit before DWARF 5, by the offset of its line program. */
export function readCompilationDirectories(sections: Sections): Map<number, string> {
  const directories = new Map<number, string>();
  const section = sections('.debug_info');
  while (!section.isAtEnd) {
    const { reader, offsetSize } = readUnit(section);
    const version = checkVersion(reader.u16(), section.name);
    if (version === 5) continue;
    const abbreviations = sections('.debug_abbrev', reader.unsigned(offsetSize));
    const format = { version, offsetSize, addressSize: reader.u8() };
    const attributes = new Map<number, FormValue>();
    for (const [name, form] of findAbbreviation(abbreviations, reader.uleb())) {
      attributes.set(name, readForm(reader, form, format, sections));
    }
    const [program, directory] = [attributes.get(DW_AT_stmt_list), attributes.get(DW_AT_comp_dir)];
    if (typeof program === 'number' && typeof directory === 'string') directories.set(program, directory);
  }
  return directories;
}

/** The names and forms of an abbreviation's attributes. */
function findAbbreviation(table: Reader, wanted: number): [number, number][] {
  for (let code = table.uleb(); code !== 0; code = table.uleb()) {
    table.uleb();
    table.u8();
    const attributes: [number, number][] = [];
    for (let [name, form] = [table.uleb(), table.uleb()]; name !== 0; [name, form] = [table.uleb(), table.uleb()]) {
      if (form === Form.implicitConst) table.sleb();
      else attributes.push([name, form]);
    }
    if (code === wanted) return attributes;
  }
  throw new MalformedError(`${table.name} lacks abbreviation ${wanted}`);
}
