import type { NodeAPI } from 'node-red';
import { defaultStrategyName, strategyNames } from '../lib/index';
import type { Catalog, ConnectionAnswer, ConnectionQuestion } from './contract/routes';
import type { NetworkCredentials } from './contract/settings';
import type { Network } from './network/network';
import { createNetwork, CREDENTIALS, liveNetworks } from './network/networkNode';
import { PRESETS } from './network/simulatedSetup';
import { messageOf } from './runtime/nodeError';
import { isRecord } from './runtime/values';

/** What the editor has in place of a password that is already stored. */
const UNCHANGED = '__PWRD__';

export function addAdminRoutes(RED: NodeAPI): void {
  const mayRead = RED.auth.needsPermission('rx-endorse.read');
  const mayWrite = RED.auth.needsPermission('rx-endorse.write');
  const catalog: Catalog = { strategies: strategyNames, defaultStrategy: defaultStrategyName, presets: PRESETS };

  RED.httpAdmin.get('/rx-endorse/catalog', mayRead, (_request, response) => {
    response.json(catalog);
  });

  // Polled, since what `RED.comms` publishes reaches every editor whatever its user may read.
  RED.httpAdmin.get('/rx-endorse/networks', mayRead, (_request, response) => {
    response.json({ networks: liveNetworks() });
  });

  RED.httpAdmin.post('/rx-endorse/test-connection', mayWrite, (request, response) => {
    const question: unknown = request.body;
    if (isRecord(question) && isRecord(question.settings)) {
      void testConnection(RED, question as unknown as ConnectionQuestion).then((answer) => response.json(answer));
    } else {
      response.status(400).json({ error: "The body must be a JSON object with the network's settings" });
    }
  });
}

async function testConnection(RED: NodeAPI, question: ConnectionQuestion): Promise<ConnectionAnswer> {
  let network: Network | undefined;
  try {
    network = createNetwork(RED, question.settings, credentialsOf(RED, question), () => undefined);
    return await network.test();
  } catch (cause) {
    return { ok: false, peers: [], error: messageOf(cause) };
  } finally {
    network?.close();
  }
}

function credentialsOf(RED: NodeAPI, { id, credentials }: ConnectionQuestion): NetworkCredentials {
  const deployed =
    typeof id === 'string' ? (RED.nodes.getNode(id) as ReturnType<typeof RED.nodes.getNode> | null) : null;
  const stored: NetworkCredentials = deployed?.type === 'rx-endorse-network' ? deployed.credentials : {};
  const names = Object.keys(CREDENTIALS) as (keyof NetworkCredentials)[];
  return Object.fromEntries(
    names.map((name) => {
      const given = credentials?.[name] ?? UNCHANGED;
      return [name, given === UNCHANGED ? stored[name] : given];
    }),
  );
}
