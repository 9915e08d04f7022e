import { parsePolicy } from '../../../lib/index';
import type { ConnectionAnswer, ConnectionQuestion, FoundPeer } from '../../contract/routes';
import type { NetworkSettings } from '../../contract/settings';
import { testConnection } from '../adminApi';
import { type Child, html, note, table } from '../elements';
import { type Dialog, textOf } from '../form/field';
import { messageOf } from '../../messageOf';
import { formatMs } from '../format';
import { policyNeeds } from './policyNeeds';

/** Makes the dialog's button try the settings as they stand, deployed or not. */
export function prepareConnectionTest(dialog: Dialog<NetworkSettings>, credentialNames: readonly string[]): void {
  const button = dialog.form.find('.rx-endorse-test');
  const result = dialog.form.find('.rx-endorse-test-result');
  let tested: string | undefined;

  function show(...children: Child[]): void {
    const content = html('div', {}, ...children);
    result.empty().append(content);
    content.scrollIntoView({ block: 'nearest' });
  }

  /** The settings and credentials as they stand. */
  function question(): ConnectionQuestion {
    const credentials = Object.fromEntries(credentialNames.map((name) => [name, textOf(dialog.input(name).val())]));
    return { id: dialog.nodeId, settings: { ...dialog.settings(), name: '' }, credentials };
  }

  /** A result holds only for what was tested. */
  function forgetIfChanged(): void {
    if (tested !== JSON.stringify(question())) result.empty();
  }

  async function run(): Promise<void> {
    tested = JSON.stringify(question());
    button.prop('disabled', true);
    show(note('plain', 'Connecting…'));
    try {
      show(...describe(await testConnection(question())));
    } catch (error) {
      show(note('bad', messageOf(error)));
    } finally {
      button.prop('disabled', false);
      forgetIfChanged();
    }
  }

  button.on('click', () => void run());
  dialog.watch(forgetIfChanged);
}

function describe({ ok, peers, policy, handover, warnings = [], error }: ConnectionAnswer): Child[] {
  const reached = peers.filter(({ reachable }) => reachable).length;
  return [
    ok
      ? note(reached === peers.length ? 'good' : 'warning', `Reached ${reached} of ${peers.length} peers`)
      : note('bad', error ?? 'The connection failed'),
    ...warnings.map((warning) => note('warning', warning)),
    handover && note('warning', `Transactions will go through the Gateway: ${handover.message}`),
    policy !== undefined && note('plain', explain(policy)),
    peers.length > 0 && table(['Peer', 'Round trip', 'Height'], peers.flatMap(rowsOf)),
  ];
}

function explain(policy: string): string {
  try {
    return `The policy needs ${policyNeeds(parsePolicy(policy))}`;
  } catch {
    // An organisation may have a name that Fabric's policy syntax cannot spell.
    return `The policy is ${policy}`;
  }
}

function rowsOf({ peer, mspId, address, reachable, roundTripMs, height, error }: FoundPeer): HTMLTableRowElement[] {
  const details = [mspId, address !== peer && address].filter(Boolean).join(', ');
  const row = html(
    'tr',
    {},
    html('td', {}, peer, ' ', html('small', {}, details)),
    html('td', {}, reachable ? formatMs(roundTripMs) : 'unreachable'),
    html('td', {}, String(height ?? '–')),
  );
  return error
    ? [row, html('tr', { class: 'rx-endorse-remark' }, html('td', { colspan: 3 }, note('bad', error)))]
    : [row];
}
