import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { messageOf } from '../../core/messageOf';
import { InputError, lineAt } from '../../input/inputError';
import { field } from '../../input/keys';
import { inputLimits } from '../../input/limits';
import { decodeEntities } from './entities';
import type { Graph } from './graph';
import { buildGraph, type Element } from './graphBuilder';

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  removeNSPrefix: true,
  parseTagValue: false,
  processEntities: false,
  alwaysCreateTextNode: true,
  captureMetaData: true,
  maxNestedTags: inputLimits.nesting,
});
const metadata = XMLParser.getMetaDataSymbol() as unknown as symbol;

/** Reads the nodes and edges of a GraphML file, whose `key` elements give names to the `data` of each. */
export function parseGraphMl(text: string, file?: string): Graph {
  const [root] = children(parseXml(text, file), 'graphml');
  const [graph] = children(root, 'graph');
  if (graph === undefined) throw new InputError('not GraphML: no <graph> inside a <graphml>', { file });
  const names = new Map(children(root, 'key').map((key) => [textOf(key, '@id'), textOf(key, '@attr.name')]));

  const elementOf = (tag: unknown): Element => ({
    attributes: [
      ...['id', 'source', 'target'].map((name) => [name, textOf(tag, `@${name}`)] as const),
      ...children(tag, 'data').map((data) => {
        const key = textOf(data, '@key');
        return [names.get(key) ?? key, textOf(data, '#text')] as const;
      }),
    ],
    place: () => {
      const offset = (tag as Record<symbol, { startIndex?: number } | undefined>)[metadata]?.startIndex;
      return { file, line: offset === undefined ? undefined : lineAt(text, offset) };
    },
  });
  return buildGraph(children(graph, 'node').map(elementOf), children(graph, 'edge').map(elementOf), file);
}

function parseXml(text: string, file: string | undefined): unknown {
  let parts = 0;
  for (const character of text) if (character === '<' || character === '=') parts++;
  if (parts > inputLimits.xmlParts) {
    throw new InputError(`more than the limit of ${inputLimits.xmlParts} XML tags and attributes`, { file });
  }
  const start = text.search(/\S/);
  const verdict = XMLValidator.validate(text.slice(start));
  if (verdict !== true) {
    const line = verdict.err.line + lineAt(text, start) - 1;
    throw new InputError(`not valid XML: ${verdict.err.msg.replace(/\s+/g, ' ').slice(0, 200)}`, { file, line });
  }
  try {
    return parser.parse(text);
  } catch (error) {
    throw new InputError(`cannot be read as XML: ${messageOf(error).slice(0, 200)}`, { file });
  }
}

function children(tag: unknown, name: string): unknown[] {
  return [field(tag, name) ?? []].flat();
}

function textOf(tag: unknown, name: string): string {
  const value = field(tag, name);
  return typeof value === 'string' ? decodeEntities(value) : '';
}
