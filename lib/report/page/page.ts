import { type Content, Markup, markup } from './markup';
import { STYLES } from './styles';

export interface Section {
  readonly id: string;
  readonly title: string;
  readonly body: Content;
}

export interface Page {
  readonly title: string;
  readonly introduction: Content;
  readonly sections: readonly Section[];
}

/** A whole HTML document. It holds no script, and its policy lets the browser fetch nothing. */
export function renderPage({ title, introduction, sections }: Page): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(STYLES)}</style>
</head>
<body>
<header>
<p class="kicker">rx-endorse report</p>
<h1>${title}</h1>
${introduction}
<nav aria-label="Contents">${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
</header>
<main>
${sections.map(({ id, title, body }) => markup`<section id="${id}"><h2>${title}</h2>\n${body}</section>\n`)}
</main>
</body>
</html>
`.source;
}

/** Content that stays folded away until the reader asks for it. */
export function folded(summary: string, body: Content): Markup {
  return markup`<details><summary>${summary}</summary>${body}</details>`;
}

export function warning(text: Content): Markup {
  return markup`<p class="warning">${text}</p>`;
}

export function badge(text: string, tone: 'good' | 'mixed' | 'bad' | 'neutral'): Markup {
  return markup`<span class="badge ${tone}">${text}</span>`;
}

/** A row of large figures, each with a line that says what it is. */
export function tiles(items: readonly (readonly [figure: string, meaning: string])[]): Markup {
  return markup`<ul class="tiles">${items.map(([figure, meaning]) => markup`<li><b>${figure}</b>${meaning}</li>`)}</ul>`;
}

export function facts(items: readonly (readonly [name: string, value: Content])[]): Markup {
  return markup`<dl>${items.map(([name, value]) => markup`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}

/** Links to files beside the page. */
export function fileLinks(names: readonly string[]): Content {
  return names.map((name, index) => markup`${index > 0 && ', '}<a href="${encodeURIComponent(name)}">${name}</a>`);
}
