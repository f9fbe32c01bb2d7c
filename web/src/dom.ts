// Making and finding elements. Strings become text, and never markup.

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag, properties: Partial<HTMLElementTagNameMap[Tag]> = {}, ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function button(text: string, onclick: () => void): HTMLButtonElement {
  return make("button", { type: "button", onclick }, text);
}

/** A wide table scrolls by itself, by touch or by keyboard, so that the page need not. */
export function scroller(table: Element, name: string): HTMLElement {
  const properties = { className: "scroller", tabIndex: 0, role: "region", ariaLabel: name };
  return make("div", properties, table);
}

export function notesOf(notes: string[]): HTMLElement[] {
  return notes.map((note) => make("p", { className: "note" }, note));
}
