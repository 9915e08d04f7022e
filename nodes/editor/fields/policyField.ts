import { minimalSubset, missingOrganizations, parsePolicy, type Policy, resolvePolicy } from '../../../lib/index';
import type { LiveNetwork } from '../../contract/routes';
import { fetchNetworks } from '../adminApi';
import { html, note } from '../elements';
import { type Field, isPlaceholder, textOf } from '../form/field';
import { messageOf } from '../../messageOf';
import { policyNeeds } from './policyNeeds';

interface HasPolicy {
  readonly policy?: string;
  readonly policyType?: string;
  readonly network?: string;
}

/** A policy, checked as it is typed. If the node names a deployed network, also against its peers. */
export const policyField: Field<HasPolicy> = {
  value: '',
  label: 'Policy',
  check(text) {
    try {
      parsePolicy(text);
      return undefined;
    } catch (error) {
      return `is wrong: ${messageOf(error)}`;
    }
  },
  prepare(dialog, name) {
    const row = dialog.input(name).closest('.form-row');
    const feedback = html('div', { class: 'rx-endorse-feedback rx-endorse-policy', role: 'status' });
    let networks: readonly LiveNetwork[] = [];

    function update(): void {
      const { policy, policyType = 'str', network: networkId } = dialog.settings();
      // A typed input passes on what is typed only at the next key-up, and never what is dropped in.
      const text = textOf(row.find('.red-ui-typedInput-input').val() ?? policy);
      const isLiteral = policyType === 'str' && text.trim() !== '' && !isPlaceholder(text);
      const network = networks.find(({ id }) => id === networkId);
      feedback.replaceChildren(...(isLiteral ? review(text, network) : []));
    }

    row.append(feedback);
    dialog.watch(update);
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

function review(text: string, network: LiveNetwork | undefined): HTMLElement[] {
  try {
    const policy = spelledOut(parsePolicy(text), network);
    const obstacle = network && obstacleIn(network, policy);
    return [note('good', `Needs ${policyNeeds(policy)}`), ...(obstacle ? [note('warning', obstacle)] : [])];
  } catch (error) {
    return [note('bad', messageOf(error))];
  }
}

/** A real channel may have organisations without peers, so its peers do not tell what a majority is. */
function spelledOut(policy: Policy, network: LiveNetwork | undefined): Policy {
  if (network?.kind !== 'simulated' || network.peers.length === 0) return policy;
  return resolvePolicy(
    policy,
    network.peers.map(({ mspId }) => mspId),
  );
}

function obstacleIn({ peers }: LiveNetwork, policy: Policy): string | undefined {
  if (policy.kind === 'implicitMeta' || peers.length === 0 || minimalSubset(policy, peers)) return undefined;
  const missing = missingOrganizations(policy, peers);
  return `The deployed network cannot meet it${missing.length > 0 ? `: too few peers of ${missing.join(', ')}` : ''}`;
}
