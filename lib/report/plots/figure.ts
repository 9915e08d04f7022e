import { Plot } from '../../bundled/plot';
import { shortened } from '../format';
import { type Markup, markup } from '../page/markup';
import { draw, type Drawing, svgElement } from './draw';
import type { Series } from './series';

export interface Panel {
  readonly title: string;
  readonly drawing: Drawing;
}

/** Plots that share a legend and a caption. */
export interface Figure {
  readonly legend: readonly Series[];
  readonly panels: readonly Panel[];
  /** The most panels side by side. */
  readonly columns: number;
  readonly caption: string;
}

const WIDE_PANEL = 600;
const GAP = 16;
const LINE = 24;
const CHARACTER_WIDTH = 8.5;

/** The figure for a page, where its panels move under one another as the window narrows. */
export function figureHtml({ legend, panels, columns, caption }: Figure): Markup {
  const keys = legend.map((series) => markup`<li>${svgElement(swatch(series), 'Key')}${series.label}</li>`);
  const plots = panels.map(
    ({ title, drawing }) => markup`<div><b>${title}</b>${svgElement(drawing, `${title} ${caption}`.trim())}</div>\n`,
  );
  const wide = panels.some(({ drawing }) => drawing.width >= WIDE_PANEL);
  return markup`<figure>${keys.length > 0 && markup`<ul class="legend">${keys}</ul>`}
<div class="panels${wide && ' wide'}" style="--columns:${Math.min(columns, panels.length)}">${plots}</div>
<figcaption>${caption}</figcaption></figure>\n`;
}

/** The figure as a file of its own, on white. */
export function figureSvg({ legend, panels, columns, caption }: Figure): string {
  const cellWidth = GAP + Math.max(...panels.map(({ drawing }) => drawing.width));
  const cellHeight = GAP + LINE + Math.max(...panels.map(({ drawing }) => drawing.height));
  const width = GAP + cellWidth * Math.min(columns, panels.length);

  let x = GAP;
  let y = GAP;
  const keys = legend.map((series) => {
    const label = shortened(series.label, 40);
    const keyWidth = GAP + LINE + CHARACTER_WIDTH * label.length;
    if (x + keyWidth > width) [x, y] = [GAP, y + LINE];
    const key = markup`${svgElement(swatch(series), 'Key', { x, y })}<text x="${x + LINE + 4}" y="${y + 11}">${label}</text>`;
    x += keyWidth;
    return key;
  });

  const top = y + LINE;
  const plots = panels.map(({ title, drawing }, index) => {
    const left = GAP + cellWidth * (index % columns);
    const base = top + GAP + cellHeight * Math.floor(index / columns);
    return markup`<text x="${left}" y="${base}" font-weight="bold">${title}</text>
${svgElement(drawing, title, { x: left, y: base + 6 })}\n`;
  });
  const height = top + cellHeight * Math.ceil(panels.length / columns);
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" \
font-family="system-ui, Arial, sans-serif" font-size="13" color="#1c2330" fill="currentColor" style="--paper:#fff">
<title>${caption}</title><rect width="100%" height="100%" fill="#fff"/>
${keys}
${plots}</svg>
`.source;
}

function swatch({ color, symbol }: Series): Drawing {
  const dot = Plot.dot([0], { frameAnchor: 'middle', fill: color, symbol, r: 4.5 });
  return draw({ width: LINE, height: 14, margin: 0, marks: [dot] });
}
