import type { Flow } from '../../flows/support/flowFiles';

/** A network, and a node of each of these types, named after it and with no other settings. */
export function bareFlow(types: readonly string[], network: object = {}): Flow {
  const nodes = types
    .filter((type) => type !== 'rx-endorse-network')
    .map((type, index) => {
      const name = type.replace('rx-endorse-', '');
      return {
        id: `${name}-node`,
        type,
        name,
        z: 'tab',
        network: 'network-node',
        // In columns, so that all are in view.
        x: 140 + 200 * Math.floor(index / 8),
        y: 40 + 60 * (index % 8),
        wires: [],
      };
    });
  return [
    { id: 'tab', type: 'tab', label: 'Flow' },
    { id: 'network-node', type: 'rx-endorse-network', name: 'network', ...network },
    ...nodes,
  ];
}
