/** Markup that is safe to put in a page as it is. */
export class Markup {
  constructor(readonly source: string) {}
}

/** Strings and numbers are text. `false` and `undefined` are nothing, for optional parts. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

/** A template of HTML or SVG, in which all that is not itself {@link Markup} stays text. Quote every attribute. */
export function markup(literals: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(literals.reduce((source, literal, index) => source + sourceOf(contents[index - 1]) + literal));
}

function sourceOf(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
