/** A string is always inserted as text. `false` and `undefined` stand for nothing. */
export type Child = Node | string | false | undefined;

type Attributes = Readonly<Record<string, string | number>>;

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: keyof SVGElementTagNameMap, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

function fill<E extends Element>(element: E, attributes: Attributes, children: readonly Child[]): E {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function table(headings: readonly string[], rows: readonly HTMLTableRowElement[]): HTMLTableElement {
  const head = html('tr', {}, ...headings.map((heading) => html('th', { scope: 'col' }, heading)));
  return html('table', { class: 'rx-endorse-table' }, html('thead', {}, head), html('tbody', {}, ...rows));
}

const TONE_ICONS = { good: 'fa-check', warning: 'fa-exclamation-triangle', bad: 'fa-times-circle', plain: undefined };

export type Tone = keyof typeof TONE_ICONS;

/** A line of feedback. */
export function note(tone: Tone, text: string): HTMLElement {
  const icon = TONE_ICONS[tone];
  return html(
    'div',
    { class: `rx-endorse-note rx-endorse-${tone}` },
    icon && html('i', { class: `fa ${icon}`, 'aria-hidden': 'true' }),
    html('span', {}, text),
  );
}
