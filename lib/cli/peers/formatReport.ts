import type { ChannelReport, PeerReport, PolicyReport } from '../../fabric';
import { printable } from '../../report/printable';
import { type Column, textTable } from '../../report/textTable';

interface PeerColumn extends Column {
  readonly cell: (peer: PeerReport) => string;
}

const UNKNOWN = '-';

/** A table of the peers, and what was found of the policy. */
export function formatReport({ peers, policy, unlistedOrganizations, handover }: ChannelReport): string {
  const names: PeerColumn[] = [{ title: 'peer', cell: ({ name }) => name }];
  const columns: PeerColumn[] = [
    { title: 'organisation', cell: ({ mspId }) => mspId || UNKNOWN },
    ...(peers.some(({ name, address }) => name !== address) ? names : []),
    { title: 'address', cell: ({ address }) => address },
    { title: 'height', align: 'right', cell: ({ height }) => height?.toString() ?? UNKNOWN },
    { title: 'round trip', align: 'right', cell: roundTripOf },
    { title: 'state', cell: (peer) => stateOf(peer, policy?.chaincode) },
  ];
  const table = textTable(
    columns,
    peers.map((peer) => columns.map(({ cell }) => cell(peer))),
  );
  const findings = [
    ...(policy ? describePolicy(policy) : []),
    ...(unlistedOrganizations
      ? [
          `Discovery lists no peer of ${unlistedOrganizations.join(', ')}. If there are any, check their anchor peers and external endpoints.`,
        ]
      : []),
    ...(handover ? [`The client would pass its calls to the Gateway, because ${handover.message}.`] : []),
  ];
  return findings.length > 0 ? [table, '', ...findings.map(printable)].join('\n') : table;
}

function roundTripOf({ roundTripMs }: PeerReport): string {
  return roundTripMs === undefined ? UNKNOWN : `${roundTripMs.toFixed(1)} ms`;
}

function stateOf({ reachable, error, chaincodes, blocksBehind }: PeerReport, chaincode: string | undefined): string {
  if (!reachable) return `unreachable: ${error ?? 'no answer'}`;
  const lacksChaincode = chaincode !== undefined && chaincodes?.includes(chaincode) === false;
  const up = blocksBehind ? `lagging, ${blocksBehind} ${blocksBehind === 1 ? 'block' : 'blocks'} behind` : 'up';
  const state = lacksChaincode ? `${up}, without ${chaincode}` : up;
  return error === undefined ? state : `${state}: ${error}`;
}

function describePolicy({ chaincode, policy, satisfiable, missingOrganizations, error }: PolicyReport): string[] {
  if (error !== undefined) return [`Policy of ${chaincode}: unknown`];
  const missing = missingOrganizations.length > 0 ? `, with no peer of ${missingOrganizations.join(', ')}` : '';
  return [`Policy of ${chaincode}: ${policy ?? 'unknown'}`, `It ${satisfiable ? 'can' : 'cannot'} be met${missing}.`];
}
