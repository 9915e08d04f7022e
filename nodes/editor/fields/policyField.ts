import { minimalSubset, missingOrganizations, parsePolicy, type Policy, resolvePolicy } from '../../../lib/index';
import type { LiveNetwork } from '../../contract/routes';
import type { PeerName } from '../../contract/messages';
import type { NetworkSettings } from '../../contract/settings';
import { fetchNetworks, testConnection } from '../adminApi';
import { html, note } from '../elements';
import { askAsTyped } from '../form/askAsTyped';
import { type Field, isPlaceholder, textOf } from '../form/field';
import { messageOf } from '../../messageOf';
import { policyNeeds } from './policyNeeds';

interface HasPolicy {
  readonly policy?: string;
  readonly policyType?: string;
  readonly network?: string;
  /** Only in a network's own dialog. */
  readonly kind?: NetworkSettings['kind'];
}

interface KnownNetwork {
  readonly kind: LiveNetwork['kind'];
  readonly peers: readonly PeerName[];
  /** What a warning calls it. */
  readonly subject: string;
}

/** A policy, checked as it is typed. Also against the peers of its network, where those are known. */
export const policyField: Field<HasPolicy> = {
  value: '',
  prepare(dialog, name) {
    const row = dialog.input(name).closest('.form-row');
    const feedback = html('div', { class: 'rx-endorse-feedback rx-endorse-policy', role: 'status' });
    let networks: readonly LiveNetwork[] = [];
    let ownPeers: readonly PeerName[] = [];
    // Simulated peers cost nothing to build, so a network's dialog is judged as it stands.
    const findOwnPeers = askAsTyped(
      (settings: NetworkSettings) => testConnection({ settings }),
      (answer) => {
        ownPeers = answer?.peers ?? [];
        update();
      },
    );

    function knownNetwork({ kind, network = dialog.nodeId }: HasPolicy): KnownNetwork | undefined {
      if (kind === 'simulated') return { kind, peers: ownPeers, subject: 'These peers' };
      const deployed = networks.find((each) => each.id === network && each.kind === (kind ?? each.kind));
      return deployed && { ...deployed, subject: 'The deployed network' };
    }

    function update(): void {
      const settings = dialog.settings();
      const { policy, policyType = 'str' } = settings;
      // A typed input passes on what is typed only at the next key-up, and never what is dropped in.
      const text = textOf(row.find('.red-ui-typedInput-input').val() ?? policy);
      const isLiteral = policyType === 'str' && text.trim() !== '' && !isPlaceholder(text);
      feedback.replaceChildren(...(isLiteral ? review(text, knownNetwork(settings)) : []));
    }

    row.append(feedback);
    dialog.watch((settings) => {
      if (settings.kind === 'simulated' && settings.policy) findOwnPeers({ ...settings, policy: '' });
      update();
    });
    fetchNetworks().then(
      (deployed) => {
        networks = deployed;
        update();
      },
      () => undefined,
    );
    return undefined;
  },
};

function review(text: string, network: KnownNetwork | undefined): HTMLElement[] {
  try {
    const policy = spelledOut(parsePolicy(text), network);
    const obstacle = network && obstacleIn(network, policy);
    // A tick says that the policy can be met, so it waits until the peers are known.
    const tone = network?.peers.length && !obstacle ? 'good' : 'plain';
    return [note(tone, `Needs ${policyNeeds(policy)}`), ...(obstacle ? [note('warning', obstacle)] : [])];
  } catch (error) {
    return [note('bad', messageOf(error))];
  }
}

/** A real channel may have organisations without peers, so its peers do not tell what a majority is. */
function spelledOut(policy: Policy, network: KnownNetwork | undefined): Policy {
  if (network?.kind !== 'simulated' || network.peers.length === 0) return policy;
  return resolvePolicy(
    policy,
    network.peers.map(({ mspId }) => mspId),
  );
}

function obstacleIn({ peers, subject }: KnownNetwork, policy: Policy): string | undefined {
  if (policy.kind === 'implicitMeta' || peers.length === 0 || minimalSubset(policy, peers)) return undefined;
  const missing = missingOrganizations(policy, peers);
  return `${subject} cannot meet it${missing.length > 0 ? `: too few peers of ${missing.join(', ')}` : ''}`;
}
