import fs from 'node:fs';
import path from 'node:path';

export type FlowNode = { id: string; type: string } & Record<string, any>;
export type Flow = FlowNode[];

export const root = path.resolve(__dirname, '../../..');

/** Every example as the Import menu names it. */
export const exampleNames: string[] = fs
  .readdirSync(path.join(root, 'examples'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.json'))
  .map((file) => file.slice(0, -'.json'.length))
  .sort();

export function readExample(name: string): Flow {
  return JSON.parse(fs.readFileSync(path.join(root, 'examples', `${name}.json`), 'utf8'));
}

/** Our node types, which are those that have a dialog. */
export const nodeTypes: string[] = fs
  .readdirSync(path.join(root, 'nodes/editor/dialogs'))
  .filter((file) => file.endsWith('.html'))
  .map((file) => `rx-endorse-${path.basename(file, '.html')}`);

export function nodeNamed(flow: Flow, name: string): FlowNode {
  const node = flow.find((each) => each.name === name);
  if (!node) throw new Error(`The flow has no node called "${name}"`);
  return node;
}
