/** Warns of the elements that CMSIS-SVD does not have where they stand, and of those that Hartbeat does not follow. */

import { nearestName } from '../../support/nearest';
import { parseNumber, type SvdElement } from './elements';

const PROPERTIES = 'size access protection resetValue resetMask';
const ARRAY = 'dim dimIncrement dimIndex dimName dimArrayIndex';
const EFFECTS = 'modifiedWriteValues writeConstraint readAction';

/** By element, those that it can hold. */
const CHILDREN: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    device: `vendor vendorID name series version description licenseText cpu headerSystemFilename
      headerDefinitionsPrefix addressUnitBits width ${PROPERTIES} peripherals vendorExtensions`,
    peripherals: 'peripheral',
    peripheral: `${ARRAY} name version description alternatePeripheral groupName prependToName appendToName
      headerStructName disableCondition baseAddress ${PROPERTIES} addressBlock interrupt registers`,
    addressBlock: 'offset size usage protection',
    registers: 'cluster register',
    cluster: `${ARRAY} name description alternateCluster headerStructName addressOffset ${PROPERTIES} register cluster`,
    register: `${ARRAY} name displayName description alternateGroup alternateRegister addressOffset ${PROPERTIES}
      dataType ${EFFECTS} fields field`,
    fields: 'field',
    field: `${ARRAY} name description bitOffset bitWidth lsb msb bitRange access ${EFFECTS} enumeratedValues`,
    writeConstraint: 'writeAsRead useEnumeratedValues range',
    enumeratedValues: 'name headerEnumName usage enumeratedValue',
    dimArrayIndex: 'headerEnumName enumeratedValue',
    enumeratedValue: 'name description value isDefault',
  }).map(([tag, children]) => [tag, children.split(/\s+/)]),
);

const REPEATABLE = /^(peripheral|addressBlock|interrupt|registers?|cluster|fields?|enumeratedValues?)$/;

export function checkElements(parent: SvdElement): void {
  const allowed = CHILDREN.get(parent.tag);
  if (!allowed) return;
  for (const child of parent.children) {
    const { tag } = child;
    const last = parent.own(tag).at(-1);
    if (!allowed.includes(tag)) {
      const meant = nearestName(tag.slice(0, 40), allowed);
      const outcome = `it is ignored${meant ? ` (did you mean <${meant}>?)` : ''}`;
      child.warn(`<${tag.slice(0, 40)}> does not belong in <${parent.tag}>`, outcome);
    } else if (child !== last && !REPEATABLE.test(tag)) {
      if (child.text !== last?.text) child.warn(`another <${tag}> follows this one`, 'the last one counts');
    } else {
      checkSupport(child);
      checkElements(child);
    }
  }
}

function checkSupport(element: SvdElement): void {
  const { tag } = element;
  if (tag === 'addressUnitBits' && parseNumber(element.text) !== 8n)
    element.warn(`an <addressUnitBits> of ${element.quoted} is not supported`, 'addresses count bytes');
  if (tag === 'protection' && element.text !== 'n')
    element.warn('<protection> is not supported', 'code of any privilege reaches the registers');
  if (tag === 'usage' && element.text === 'buffer')
    element.warn('a buffer is not simulated', 'it keeps nothing, unless the board has a memory there');
  const endian = tag === 'cpu' ? element.own('endian').at(0) : undefined;
  if (endian?.text === 'big') endian.warn('a big-endian chip is not supported', 'registers are little-endian');
}
