import { InputError, lineAt, quoted } from '../../input/inputError';
import { inputLimits } from '../../input/limits';
import { decodeEntities } from './entities';
import type { Graph } from './graph';
import { buildGraph, type Element, topologyLimits } from './graphBuilder';

interface List {
  readonly key: string;
  readonly offset: number;
  readonly attributes: [string, string][];
}

/** A comment, a string (closed or not), a bracket or a word. */
const token = /#.*|"[^"]*"?|[[\]]|[^\s"[\]]+/g;

/** Reads the nodes and edges of a GML file: pairs of a key and a value, where a value may be a list in brackets. */
export function parseGml(text: string, file?: string): Graph {
  const fail = (problem: string, offset: number): never => {
    throw new InputError(problem, { file, line: lineAt(text, offset) });
  };
  const nodes: Element[] = [];
  const edges: Element[] = [];
  const open: List[] = [];
  const close = ({ key, offset, attributes }: List): void => {
    if (open.length !== 1 || open[0]?.key !== 'graph' || (key !== 'node' && key !== 'edge')) return;
    const elements = key === 'node' ? nodes : edges;
    // One past the limit is enough for the refusal.
    if (elements.length > topologyLimits.links) return;
    elements.push({ attributes, place: () => ({ file, line: lineAt(text, offset) }) });
  };

  let key: string | undefined;
  for (const { 0: word, index } of text.matchAll(token)) {
    if (word.startsWith('#')) continue;
    if (key === undefined) {
      if (word === ']') close(open.pop() ?? fail('this "]" closes nothing', index));
      else key = /^[\p{L}_]/u.test(word) ? word.toLowerCase() : fail(`expected a GML key, not ${quoted(word)}`, index);
      continue;
    }
    if (word === ']') fail(`the key ${quoted(key)} has no value`, index);
    if (word.startsWith('"') && (word.length === 1 || !word.endsWith('"'))) fail('this string is never closed', index);
    if (word === '[') open.push({ key, offset: index, attributes: [] });
    else open.at(-1)?.attributes.push([key, word.startsWith('"') ? decodeEntities(word.slice(1, -1)) : word]);
    if (open.length > inputLimits.nesting) fail(`nested deeper than the limit of ${inputLimits.nesting} levels`, index);
    key = undefined;
  }
  const unclosed = open.at(-1);
  if (unclosed) fail(`the "[" after ${quoted(unclosed.key)} is never closed`, unclosed.offset);
  return buildGraph(nodes, edges, file);
}
