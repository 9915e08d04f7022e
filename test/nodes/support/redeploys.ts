import { expect } from 'chai';
import { seededRandom } from '../../../lib';
import { type Flow as Example, readExample } from '../../flows/support/flowFiles';
import type { Definition, Flow } from './flow';
import { until } from './time';

export const DRAWINGS = ['OPEN drawn from its parts', 'Adaptive drawn from its parts', 'Hedge a late reply'];
const AROUND_A_DRAWING = /^(tab|comment|debug|inject|catch|rx-endorse-(load|stats|fault))$/;

/** An example's network and drawing alone, entered at `entry` and ending at `ok` and `failed`. */
export function drawingIn(name: string): Definition[] {
  const nodes: Example = readExample(name).filter(({ type }) => !AROUND_A_DRAWING.test(type));
  const idOf = (type: string) => nodes.find((node) => node.type === `rx-endorse-${type}`)!.id;
  const json = JSON.stringify(nodes).replaceAll(idOf('pending'), 'entry').replaceAll(idOf('network'), 'net');
  return JSON.parse(json).map((node, seed) => {
    const ends = node.type === 'rx-endorse-quorum' && { wires: [['ok'], ['failed'], node.wires[2]] };
    return { ...node, z: 'tab', seed, ...ends };
  });
}

interface Run {
  readonly nodes: readonly Definition[];
  /** Lets about so much time go by. */
  readonly wait: (ms: number) => Promise<unknown>;
  readonly message?: (number: number) => object;
}

/**
 * Sends requests to the node `entry` while each node in turn is redeployed in each of the three ways, and expects every
 * one to end exactly once. Returns their endings, in order.
 */
export async function endingsAcrossRedeploys(flow: Flow, { nodes, wait, message }: Run): Promise<any[]> {
  const random = seededRandom(1);
  const endings: any[][] = [];
  // What a running node is sent counts as delivered: Node-RED itself drops it if that node stops within the same turn.
  flow.runtime.RED.hooks.add('preDeliver.flow', ({ destination: { id }, msg }: any) => {
    if (['ok', 'failed', 'caught'].includes(id)) endings[msg.number].push(msg);
  });
  const sendSome = async () => {
    for (let sent = 0; sent < 3; sent++) {
      const number = endings.push([]) - 1;
      flow.send('entry', { number, ...message?.(number) });
      await wait(10 * random());
    }
  };

  let current = [...nodes];
  await flow.deploy(current);
  for (const { id } of nodes) {
    for (const type of ['nodes', 'flows', 'full']) {
      await sendSome();
      await wait(type === 'full' ? 0 : 60 * random() ** 2);
      current = current.map((node) => (node.id === id ? { ...node, name: `${id} after ${type}` } : node));
      await flow.deploy(current, type);
    }
  }
  await sendSome();
  await until('an ending for each request', () => endings.every((each) => each.length > 0));
  return endings.map(
    (each) => (expect(each, JSON.stringify(each.map(({ error }) => error))).to.have.length(1), each[0]),
  );
}
