import { finalize, type Subscription, timer } from 'rxjs';
import type { Peer } from '../../lib/index';
import type { SimulatedNetwork } from '../../lib/sim/index';
import type { FaultData } from '../contract/messages';
import type { FaultAction, FaultSettings } from '../contract/settings';
import { networkOf } from '../network/networkNode';
import type { Start } from '../runtime/define';
import { literalOf, typedInput } from '../runtime/typedInput';
import { DELAY, DURATION, readChoice, readNumber, readText, required } from '../runtime/values';

const ACTIONS: readonly FaultAction[] = ['slow', 'hang', 'crash', 'lag', 'restore'];

export const faultNode: Start<FaultSettings> = (host) => {
  const { node, settings, scope } = host;
  const { network } = networkOf(host);
  if (network.kind !== 'simulated') {
    throw new Error('Faults can be given to simulated peers only');
  }
  const peerField = typedInput(host, 'peer');
  const actionField = typedInput(host, 'action');
  const factor = readNumber('The factor', settings.factor, { above: 0, max: 1e6 });
  const addMs = readNumber('The added delay', settings.addMs, DELAY);
  const durationMs = readNumber('The duration', settings.durationMs, DURATION);
  const endings = new Map<string, Subscription>();
  readChoice('The action', literalOf(host, 'action'), ACTIONS);

  function apply(simulation: SimulatedNetwork, action: FaultAction, peer: string): void {
    const restore = (): void => {
      simulation.restore(peer);
      node.status({ fill: 'green', shape: 'dot', text: 'restored' });
    };
    endings.get(peer)?.unsubscribe();
    if (action === 'restore') {
      restore();
      return;
    }
    simulation.afflict(peer, { kind: action, factor, addMs });
    const number = simulation.peers.findIndex(({ id }) => id === peer) + 1;
    node.status({ fill: 'red', shape: 'ring', text: `peer ${number}: ${action}` });
    if (durationMs !== undefined) {
      // Also when this node closes early: the network may live on, and nothing else would end the fault.
      const ending = timer(durationMs).pipe(finalize(restore)).subscribe();
      endings.set(peer, ending);
      scope.add(ending);
    }
  }

  return {
    async input(msg, send) {
      const action = required('The action', readChoice('The action', (await actionField(msg)) ?? msg.payload, ACTIONS));
      const named = readText('The peer', (await peerField(msg)) ?? msg.peer);
      const simulation = await network.simulation();
      const everyone = action === 'restore' && named === undefined;
      const peers = (everyone ? simulation.peers : find(required('The peer', named), simulation.peers)).map(
        ({ id }) => id,
      );
      peers.forEach((peer) => apply(simulation, action, peer));
      msg.fault = { action, peers } satisfies FaultData;
      send([msg]);
    },
  };
};

/** As in a scenario: a peer's name, an MSP id for all its peers, or a number from 1. The exact spelling wins. */
function find(name: string, peers: readonly Peer[]): Peer[] {
  const readings: ((peer: Peer, position: number) => boolean)[] = [
    ({ id, mspId }) => id === name || mspId === name,
    ({ id, mspId }) => [id, mspId].some((each) => each.toLowerCase() === name.toLowerCase()),
    (_, position) => position + 1 === Number(name),
  ];
  const reading = readings.find((matches) => peers.some(matches));
  if (!reading) {
    const advice = `use a name, an MSP id or a number from 1 to ${peers.length}`;
    throw new RangeError(`There is no peer ${JSON.stringify(name)}: ${advice}`);
  }
  return peers.filter(reading);
}
