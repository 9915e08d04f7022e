import { isDeepStrictEqual } from 'node:util';
import { Composer, type CST, Lexer, Parser, type YAMLError } from 'yaml';
import { cleanText, withoutFence } from './decodeText';
import { InputError, lineAt, type Place } from './inputError';
import { findKey } from './keys';
import { inputLimits } from './limits';
import { readText } from './readText';
import { type Offsets, YamlValues } from './yamlValues';

const TAB_INDENT = /^ *\t/m;
const TAB_WIDTHS = [2, 4, 8];

/** The keys and indexes that lead to a value. */
export type Path = readonly PropertyKey[];

/** A parsed YAML or JSON file. */
export interface InputDocument {
  /** Plain data; `null` for an empty file. What aliases repeat is shared, so do not change it. */
  readonly value: unknown;
  /** Where the value at `path` stands, or else the nearest value around it. Keys match in any letter case. */
  readonly placeOf: (path: Path) => Place;
}

/** Reads a YAML or JSON file, with anchors and merge keys, within {@link inputLimits}. */
export async function readDocument(file: string): Promise<InputDocument> {
  return parseDocument(await readText(file), file);
}

/** Like {@link readDocument}, for text already at hand. `file` only names it in errors. */
export function parseDocument(source: string, file?: string): InputDocument {
  // Text pasted from a web page is often indented with no-break spaces, which YAML would take as part of a key.
  const text = withoutJsonComments(withoutFence(cleanText(source).replaceAll('\u00a0', ' ')));
  // YAML forbids tabs as indentation, but their meaning is plain while no line is indented with spaces alone.
  if (!/^ +[^\s#]/m.test(text)) return parseYaml(withTabStops(text, 2), file);
  try {
    return parseYaml(text, file);
  } catch (error) {
    if (!TAB_INDENT.test(text)) throw error;
    return parseMixedIndents(text, file);
  }
}

/** Tries the usual widths of a tab. A wrong one breaks the file, leaves a key empty, or joins two values. */
function parseMixedIndents(text: string, file: string | undefined): InputDocument {
  const failures: unknown[] = [];
  const readings = TAB_WIDTHS.flatMap((width) => {
    try {
      return parseYaml(withTabStops(text, width), file);
    } catch (error) {
      failures.push(error);
      return [];
    }
  });
  const most = Math.max(...readings.map(({ value }) => fullnessOf(value)));
  const [best, ...rivals] = readings.filter(({ value }) => fullnessOf(value) === most);
  if (!best) throw failures[0];
  if (rivals.every(({ value }) => isDeepStrictEqual(value, best.value))) return best;
  const line = lineAt(text, text.search(TAB_INDENT));
  throw new InputError('tabs and spaces are mixed so that the indentation has two meanings; use one', { file, line });
}

/** The plain values, less the empty ones. */
function fullnessOf(value: unknown): number {
  if (typeof value !== 'object') return 1;
  return value === null ? -1 : Object.values(value).reduce<number>((sum, each) => sum + fullnessOf(each), 0);
}

function parseYaml(text: string, file: string | undefined): InputDocument {
  const fail = (problem: string, offset: number): never => {
    throw new InputError(problem, { file, line: lineAt(text, offset) });
  };

  const composer = new Composer({ uniqueKeys: false, schema: 'core', resolveKnownTags: false });
  const values = new YamlValues(fail);
  let value: unknown = null;
  for (const { contents, errors, range } of composer.compose(tokens(text, fail), true, text.length)) {
    if (errors[0]) fail(`not valid YAML or JSON: ${causeOf(errors[0], text)}`, errors[0].pos[0]);
    const next = values.convert(contents);
    if (value !== null && next !== null) fail('a second document starts here; a file holds one', range[0]);
    value ??= next;
  }

  return {
    value,
    placeOf: (path) => {
      const offset = offsetOf(value, path, values.offsets);
      return { file, line: offset === undefined ? undefined : lineAt(text, offset) };
    },
  };
}

function causeOf({ message, pos: [offset] }: YAMLError, text: string): string {
  if (message.startsWith('Implicit') && /^[\w.-]+(:\S| *=)/.test(text.slice(offset, offset + 200))) {
    return 'a key needs a colon and then a blank, as in "key: value"';
  }
  // Some of the parser's messages end by quoting the text, which may be a private key.
  return message.replace(/: .*/s, '');
}

/** Editors allow lines of `//` comment in JSON. */
function withoutJsonComments(text: string): string {
  return /^\s*(\/\/|[{[])/.test(text) ? text.replace(/^[ \t]*\/\/.*/gm, '') : text;
}

function withTabStops(text: string, width: number): string {
  const advance = (column: number, blank: string): number => column + (blank === '\t' ? width - (column % width) : 1);
  return text.replace(/^ *\t[ \t]*/gm, (indent) => ' '.repeat(Array.from(indent).reduce(advance, 0)));
}

/** Parses step by step, so that a file past the limits is refused before it is held in memory. */
function* tokens(text: string, fail: (problem: string, offset: number) => never): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      if (token.type === 'error') fail(`not valid YAML or JSON: ${token.message}`, token.offset);
      yield token;
    }
    if (++count > inputLimits.documentTokens) {
      fail(`longer than the limit of ${inputLimits.documentTokens} YAML or JSON tokens`, parser.offset);
    }
    // Beside the collections, the stack holds the document and the current scalar.
    if (parser.stack.length > inputLimits.nesting + 2) {
      fail(`nested deeper than the limit of ${inputLimits.nesting} levels`, parser.offset);
    }
  }
  yield* parser.end();
}

function offsetOf(root: unknown, path: Path, offsets: Offsets): number | undefined {
  let value = root;
  let offset: number | undefined;
  for (const step of path) {
    if (typeof value !== 'object' || value === null) break;
    const key = findKey(value, String(step)) ?? String(step);
    const found = offsets.get(value)?.get(key);
    if (found === undefined) break;
    offset = found;
    value = (value as Record<string, unknown>)[key];
  }
  return offset;
}
