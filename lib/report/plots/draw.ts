import { parseHTML, Plot } from '../../bundled/plot';
import { exact } from '../format';
import { type Content, Markup, markup } from '../page/markup';

export interface Drawing {
  readonly width: number;
  readonly height: number;
  /** The elements inside the `svg` element. */
  readonly content: Markup;
}

/** The little of the DOM that is read here, since the package is compiled without the browser's types. */
interface DomNode {
  readonly localName?: string;
  readonly textContent: string;
  readonly attributes: Iterable<{ readonly name: string; readonly value: string }>;
  readonly childNodes: readonly DomNode[];
}

export const PANEL = { width: 370, height: 270, marginTop: 26, marginLeft: 52, marginBottom: 38 } as const;

/** Draws a plot with Observable Plot, off screen. */
export function draw(options: Plot.PlotOptions & { width: number; height: number }): Drawing {
  const { document } = parseHTML('<html></html>') as unknown as { document: never };
  const marks = [logAxis(Plot.axisX, options.x), logAxis(Plot.axisY, options.y), options.marks];
  const svg = Plot.plot({ ...options, marks, document }) as unknown as DomNode;
  const elements = svg.childNodes.filter(({ localName }) => localName !== 'style');
  return { width: options.width, height: options.height, content: markup`${elements.map(serialize)}` };
}

/** Left to itself, a log scale names only some of the ticks that it is given. */
function logAxis(
  axis: (options: Plot.AxisXOptions & Plot.AxisYOptions) => Plot.Markish,
  scale: Plot.ScaleOptions = {},
): Plot.Markish {
  const { type, ticks, labelAnchor, labelArrow } = scale;
  return type === 'log' && Array.isArray(ticks) ? axis({ ticks, text: exact, labelAnchor, labelArrow }) : null;
}

/** The drawing as an `svg` element, at a place within another if one is given. */
export function svgElement({ width, height, content }: Drawing, label: string, at = { x: 0, y: 0 }): Markup {
  return markup`<svg x="${at.x}" y="${at.y}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" \
role="img" aria-label="${label}" fill="currentColor" font-size="12" text-anchor="middle">${content}</svg>`;
}

/** Escapes by one rule that holds in both HTML and XML, which the DOM's own serialiser does not. */
function serialize({ localName, textContent, attributes, childNodes }: DomNode): Content {
  if (localName === undefined || localName.startsWith('#')) return textContent;
  const pairs = [...attributes].map(({ name, value }) => markup` ${name}="${roundedGeometry(name, value)}"`);
  return markup`<${localName}${pairs}>${childNodes.map(serialize)}</${localName}>`;
}

/** A tenth of a pixel is exact enough, and halves the file. */
function roundedGeometry(attribute: string, value: string): string {
  if (!/^(d|transform|c?[xy][12]?|width|height)$/.test(attribute) || value.endsWith('em')) return value;
  return value.replace(/\d+\.\d{2,}/g, (number) => String(Number(Number(number).toFixed(1))));
}
