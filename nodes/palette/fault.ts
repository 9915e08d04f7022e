import { finalize, type Subscription, timer } from 'rxjs';
import type { Peer } from '../../lib/index';
import type { Ailment, SimulatedNetwork } from '../../lib/sim/index';
import type { FaultData } from '../contract/messages';
import type { FaultAction, FaultSettings } from '../contract/settings';
import { networkOf } from '../network/networkNode';
import type { Start } from '../runtime/define';
import { literalOf, typedInput } from '../runtime/typedInput';
import { readChoice, readText, required } from '../runtime/values';

const ACTIONS: readonly FaultAction[] = ['slow', 'hang', 'crash', 'lag', 'restore'];

export const faultNode: Start<FaultSettings> = (host) => {
  const { node, settings, scope } = host;
  const { network } = networkOf(host);
  if (network.kind !== 'simulated') {
    throw new Error('Faults can be given to simulated peers only');
  }
  const peerField = typedInput(host, 'peer');
  const actionField = typedInput(host, 'action');
  const { factor, addMs, durationMs } = settings;
  const { faults$ } = network;
  /** This node's latest fault on each peer. */
  const given = new Map<
    string,
    { readonly text: string; readonly holds: () => boolean; readonly ending?: Subscription | undefined }
  >();
  let hasActed = false;
  readChoice('The action', literalOf(host, 'action'), ACTIONS);

  // Another node may end a fault of this one's.
  scope.add(
    faults$.subscribe(() => {
      const text = [...given.values()].findLast(({ holds }) => holds())?.text;
      if (hasActed) {
        node.status(text ? { fill: 'red', shape: 'ring', text } : { fill: 'green', shape: 'dot', text: 'restored' });
      }
    }),
  );

  function apply(simulation: SimulatedNetwork, action: FaultAction, peer: string, number: number): void {
    given.get(peer)?.ending?.unsubscribe();
    given.delete(peer);
    if (action === 'restore') {
      simulation.restore(peer);
      return;
    }
    const ailment: Ailment = { kind: action, factor, addMs };
    let ending: Subscription | undefined;
    if (durationMs === undefined || !simulation.impose) {
      simulation.afflict(peer, ailment);
    } else {
      // Also when this node closes early: the network may live on, and nothing else would end the fault.
      ending = timer(durationMs)
        .pipe(
          finalize(simulation.impose(peer, ailment)),
          finalize(() => faults$.next()),
        )
        .subscribe();
      scope.add(ending);
    }
    const holds = (): boolean => simulation.ailmentsOf(peer).includes(ailment);
    given.set(peer, { text: `peer ${number}: ${action}`, holds, ending });
  }

  return {
    async input(msg, send) {
      const action = required('The action', readChoice('The action', (await actionField(msg)) ?? msg.payload, ACTIONS));
      const named = readText('The peer', (await peerField(msg)) ?? msg.peer);
      const { simulation, numbered } = await network.world();
      const everyone = action === 'restore' && named === undefined;
      const peers = (everyone ? simulation.peers : find(required('The peer', named), numbered)).map(({ id }) => id);
      peers.forEach((peer) => apply(simulation, action, peer, numbered.findIndex(({ id }) => id === peer) + 1));
      hasActed = true;
      faults$.next();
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
