import { readText } from '../../input/readText';
import { parseGml } from './gml';
import type { Graph } from './graph';
import { parseGraphMl } from './graphMl';
import { createTopology, type Topology } from './topology';

/**
 * Reads a GML or GraphML file, such as those of the Internet Topology Zoo.
 *
 * @example
 * (await readTopology('Highwinds.gml')).delayMs('Paris', 'Seattle'); // 49.3
 */
export async function readTopology(file: string): Promise<Topology> {
  return createTopology(parseGraph(await readText(file), file), file);
}

/** The content tells the format, whatever the file is called. */
export function parseGraph(text: string, file?: string): Graph {
  return text.trimStart().startsWith('<') ? parseGraphMl(text, file) : parseGml(text, file);
}
