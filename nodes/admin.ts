import type { NodeAPI } from 'node-red';
import { defaultStrategyName, strategyNames } from '../lib/index';
import type { Catalog, ConnectionQuestion } from './contract/routes';
import { liveNetworks } from './network/networkNode';
import { PRESETS } from './network/simulatedSetup';
import { testConnection } from './network/testConnection';
import { problemInScenario } from './runtime/scenarios';
import { ownStrategies } from './runtime/strategies';
import { isRecord } from './runtime/values';

export function addAdminRoutes(RED: NodeAPI): void {
  const mayRead = RED.auth.needsPermission('rx-endorse.read');
  const mayWrite = RED.auth.needsPermission('rx-endorse.write');

  RED.httpAdmin.get('/rx-endorse/catalog', mayRead, (_request, response) => {
    const strategies = [...strategyNames, ...Object.keys(ownStrategies())];
    response.json({ strategies, defaultStrategy: defaultStrategyName, presets: PRESETS } satisfies Catalog);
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

  RED.httpAdmin.post('/rx-endorse/check-scenario', mayWrite, (request, response) => {
    const settings: unknown = request.body;
    if (isRecord(settings) && typeof settings.scenario === 'string') {
      void problemInScenario(RED, settings).then((error) => response.json({ error }));
    } else {
      response.status(400).json({ error: 'The body must be a JSON object with the scenario as text' });
    }
  });
}
