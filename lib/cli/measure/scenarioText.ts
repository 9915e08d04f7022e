import { mean } from 'simple-statistics';
import { stringify } from 'yaml';
import { CALL_COST_MS } from '../../fabric/endorsement/callPeer';
import type { MeasuredPeer, Measurement, NamedPeer } from '../../fabric/measure/measurement';
import { byOrganization } from '../../policy/groupBy';
import { shortened } from '../../report/format';
import { printable } from '../../report/printable';

const TRANSACTIONS = 3000;
const MOST_PER_SECOND = 10;
const SLOW_BY_MS = 200;
/** Less than the 25 s after which Fabric's gossip gives a silent peer up, which the simulator does not model. */
const FROZEN_FOR_MS = 20_000;

/** The scenario of what was measured, as YAML with comments for the user who will change it. */
export function scenarioText(measurement: Measurement, chaincode: string, call: string): string {
  const { channel, policy, peers, absent, gateway, signingMs, correlation } = measurement;
  const slowestMs = Math.max(...peers.map(({ computationMs }) => mean(computationMs)));
  const perSecond = Math.min(MOST_PER_SECOND, Number((1000 / slowestMs).toPrecision(1)));
  const leftOut =
    absent.length > 0 ? ` Left out, as they could not be measured: ${absent.map(titleOf).join(', ')}.` : '';
  return `# Written by rx-endorse measure. Run it with: rx-endorse simulate THIS_FILE --report report.html
name: ${inline(shortened(`${chaincode} on ${channel}`, 150))}
description: ${inline(shortened(`Measured by calling ${call} as a client of ${gateway.mspId}.${leftOut}`, 5000))}
strategies: [gateway, open, adaptive]
policy: ${inline(policy)}
${absent.map((peer) => `\n${comment(`NOT MEASURED, and left out: ${titleOf(peer)}: ${peer.reason}`)}`).join('')}
# The share of the computation time that is the same on every peer, so that no spare can shorten it.
computation: { sharedFraction: ${rounded(1 - Math.sqrt(1 - correlation))} }

# Round trips in ms from the machine that measured. Add a row for each other place that has clients.
network:
  roundTrip: true
  columns: ${inline(peers.map(({ name }) => name))}
  matrix:
    here: ${inline(peers.map(({ roundTripMs }) => rounded(roundTripMs)))}

# The client is of ${printable(gateway.mspId)}, and this is its gateway peer. Its organisation endorses every transaction.
clients: 1
clientOrganizations: ${inline(gateway.name)}
homeMustEndorse: true
overheadMs: ${rounded(signingMs)} # to build and sign a proposal
callCostMs: ${CALL_COST_MS} # what the Fabric client takes a spare to cost it

# NOT MEASURED: your traffic, and how many proposals a peer runs at once. These describe a quiet network.
transactionsPerSecond: ${perSecond}
cores: 8
transactions: ${TRANSACTIONS}

# What if a peer turns slow, or freezes for ${FROZEN_FOR_MS / 1000} s?
sweep:
  faults:
    none: []
${faultsText(measurement, Math.round((0.1 * TRANSACTIONS * 1000) / perSecond))}
# Each sample is the time in ms that one proposal took, less the round trip.
organizations:
${Array.from(byOrganization(peers), ([mspId, members]) => `  ${inline(mspId)}:\n${members.map(peerText).join('')}`).join('')}`;
}

function peerText({ name, computationMs, failures }: MeasuredPeer): string {
  const failed =
    failures.length > 0 ? `; ${failures.length} calls failed, the last with: ${failures.at(-1) ?? ''}` : '';
  return `    - name: ${inline(name)} ${comment(`mean ${rounded(mean(computationMs))} ms${failed}`)}
      computation: { samples: ${inline(computationMs.map(rounded))} }\n`;
}

/** They strike the gateway peer, and the nearest of another organisation, which strategies are likeliest to rely on. */
function faultsText({ peers, gateway }: Measurement, fromMs: number): string {
  const [remote] = peers.filter(({ mspId }) => mspId !== gateway.mspId).sort((a, b) => a.roundTripMs - b.roundTripMs);
  const victims = Object.entries({ 'gateway peer': gateway, ...(remote && { 'remote peer': remote }) });
  return victims
    .map(([title, { name: peer }]) => {
      const slow = { kind: 'slow', peer, fromMs, addMs: SLOW_BY_MS };
      const frozen = { kind: 'hang', peer, fromMs, toMs: fromMs + FROZEN_FOR_MS };
      return `    slow ${title}: ${inline([slow])}\n    frozen ${title}: ${inline([frozen])}\n`;
    })
    .join('');
}

export function titleOf({ name, mspId }: NamedPeer): string {
  return mspId ? `${name} of ${mspId}` : name;
}

/** A value on one line, quoted as needed. Names come from the network, and must not become keys of the scenario. */
function inline(value: unknown): string {
  const options = { collectionStyle: 'flow', lineWidth: 0, flowCollectionPadding: false } as const;
  const onOneLine = (_: unknown, each: unknown): unknown => (typeof each === 'string' ? printable(each) : each);
  return stringify([value], onOneLine, options).trim().slice(1, -1);
}

function comment(text: string): string {
  return `# ${shortened(printable(text), 400)}`;
}

function rounded(ms: number): number {
  return Number(ms.toFixed(2));
}
