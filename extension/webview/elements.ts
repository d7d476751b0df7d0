/** Makes and updates elements. Text only ever becomes text nodes, since names come from the user's files. */

type Attributes = Record<string, string | number | boolean>;

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.append(...children);
  return setAttributes(element, attributes);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes, ...children: Node[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  element.append(...children);
  return setAttributes(element, attributes);
}

/** What is the same is left alone, so that a screen reader does not hear of it again. */
export function setAttributes<Target extends Element>(element: Target, attributes: Attributes): Target {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
  return element;
}

export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** The element of one item, and how to bring it up to date. */
export interface Widget<Item> {
  readonly element: HTMLElement;
  update(item: Item): void;
}

/** A widget for each item. They are kept for as long as the names stay the same, and with them the focus. */
export function listOf<Item extends { readonly name: string }>(
  element: HTMLElement,
  create: (item: Item) => Widget<Item>,
): Widget<readonly Item[]> {
  let widgets: Widget<Item>[] = [];
  let shownNames = '';
  const update = (items: readonly Item[]): void => {
    const names = JSON.stringify(items.map(({ name }) => name));
    if (names !== shownNames) {
      shownNames = names;
      widgets = items.map(create);
      element.replaceChildren(...widgets.map((widget) => widget.element));
    }
    element.hidden = items.length === 0;
    for (const [index, item] of items.entries()) widgets[index].update(item);
  };
  return { element, update };
}

/** The page's policy allows no `style` attribute, but a script may set properties. */
export function styled<Target extends HTMLElement>(
  element: Target,
  properties: Record<string, string | number>,
): Target {
  for (const [name, value] of Object.entries(properties)) element.style.setProperty(name, String(value));
  return element;
}

/** Makes one of several elements the one that Tab reaches, and gives it the focus. */
export function moveFocus(container: HTMLElement, to: HTMLElement | undefined): void {
  if (!to) return;
  for (const old of container.querySelectorAll<HTMLElement>('[tabindex="0"]')) old.tabIndex = -1;
  to.tabIndex = 0;
  to.focus();
}
