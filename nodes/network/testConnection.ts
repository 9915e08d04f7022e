import type { Node, NodeAPI } from 'node-red';
import type { ConnectionAnswer, ConnectionQuestion } from '../contract/routes';
import type { NetworkCredentials } from '../contract/settings';
import { messageOf } from '../messageOf';
import { withoutKeys } from '../rules/keys';
import type { Network } from './network';
import { createNetwork, CREDENTIALS } from './networkNode';

/** What the editor has in place of a password that is already stored. */
const UNCHANGED = '__PWRD__';
const PLACEHOLDER = /^\$\{\S+\}$/;

/** Tries a dialog's settings on a network of their own, so that the deployed one is not disturbed. */
export async function testConnection(RED: NodeAPI, question: ConnectionQuestion): Promise<ConnectionAnswer> {
  let network: Network | undefined;
  try {
    const id = typeof question.id === 'string' ? question.id : '';
    const given = { settings: question.settings, credentials: credentialsOf(RED, id, question.credentials) };
    const { settings, credentials } = withEnvironment(RED, RED.nodes.getNode(id), given);
    network = createNetwork(RED, settings, credentials, () => undefined);
    return await network.test();
  } catch (cause) {
    return { ok: false, peers: [], error: withoutKeys(messageOf(cause)) };
  } finally {
    network?.close();
  }
}

function credentialsOf(RED: NodeAPI, id: string, typed: NetworkCredentials | undefined): NetworkCredentials {
  // From the store, because a node that is disabled or stopped has no instance.
  const stored = RED.nodes.getCredentials(id) as NetworkCredentials | undefined;
  const names = Object.keys(CREDENTIALS) as (keyof NetworkCredentials)[];
  return Object.fromEntries(
    names.map((name) => {
      const value = typed?.[name] ?? UNCHANGED;
      return [name, value === UNCHANGED ? stored?.[name] : value];
    }),
  );
}

/** Fills in `${NAME}` placeholders, as a deploy would. */
function withEnvironment<V>(RED: NodeAPI, node: Node, value: V): V {
  const fillIn = (_key: string, item: unknown): unknown =>
    (typeof item === 'string' && PLACEHOLDER.test(item) && RED.util.evaluateNodeProperty(item, 'env', node, {})) ||
    item;
  return JSON.parse(JSON.stringify(value), fillIn) as V;
}
