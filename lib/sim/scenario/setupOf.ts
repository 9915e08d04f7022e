import type { Setup } from '../setup';
import { clientGroupsOf } from './clientGroups';
import { clientsOf } from './clients';
import { faultsOf } from './faults';
import { gatewaysOf } from './gateways';
import type { NetworkMap } from './geography';
import { scenarioLimits } from './limits';
import { membersOf } from './scenarioPeers';
import { geographyOf } from './network';
import { notesOn } from './notes';
import { peersOf } from './peers';
import { policyOf } from './policy';
import type { Scenario } from './scenario';
import { refuse } from './settingError';
import { trafficOf } from './traffic';

const DEFAULT_CLIENTS = 8;
const DEFAULT_ORGANIZATIONS = 8;

export interface ScenarioSetup extends Setup {
  /** Present when the network is a topology, as S3 is. */
  readonly map?: NetworkMap;
  /** The name of each client's site, where it has one. */
  readonly clientSites?: readonly (string | undefined)[];
  /** What the scenario allows but its author may not have meant. */
  readonly notes?: readonly string[];
}

/**
 * What `runStrategy` and `simulatedNetwork` need of a scenario. It ignores a sweep: see `cellsOf`.
 *
 * @throws {InputError} if the keys contradict each other.
 */
export function setupOf(scenario: Scenario): ScenarioSetup {
  const { seed, transactions, warmUp, timeoutMs, jitterMs, peersPerOrganization } = scenario;
  const geography = geographyOf(scenario);
  const implied = geography.peers ? Math.ceil(geography.peers / peersPerOrganization) : DEFAULT_ORGANIZATIONS;
  const peers = peersOf(scenario, membersOf(scenario.organizations ?? implied, peersPerOrganization));
  const clients = scenario.clients ?? geography.clients ?? DEFAULT_CLIENTS;
  const rows = Math.max(clients, geography.clients ?? 0);
  if (rows > scenarioLimits.clients || rows * peers.length > scenarioLimits.clientPeerPairs) {
    const limit = `${scenarioLimits.clients} clients, and ${scenarioLimits.clientPeerPairs} clients times peers`;
    refuse(['clients'], `${rows} clients of ${peers.length} peers, and the limit is ${limit}`);
  }
  const placement = geography.place(peers);
  const { delaysMs, siteNames, map } = placement;
  const dealt = clientsOf(scenario, clients, placement);
  const delaysByClient = dealt.sites.map((site) => delaysMs[site]);

  const setup: Setup = {
    seed,
    transactions,
    warmUp,
    timeoutMs,
    jitterMs,
    homeMustEndorse: scenario.homeMustEndorse,
    overheadMs: scenario.overheadMs,
    callCostMs: scenario.callCostMs,
    ledger: scenario.ledger,
    clients,
    peers,
    clientGroups: clientGroupsOf(scenario, dealt, placement),
    clientOrder: dealt.order,
    gateways: gatewaysOf(scenario, peers, dealt, placement).map(({ id }) => id),
    policy: policyOf(scenario, peers),
    ...trafficOf(scenario, peers),
    delayMs: (client, peer) =>
      ((delaysByClient[client] ?? delaysMs[client % delaysMs.length]) as number[])[peer] as number,
    sharedFraction: scenario.computation.sharedFraction ?? 0,
    faults: faultsOf(scenario, peers),
  };
  return {
    ...setup,
    clientSites: dealt.sites.map((site) => siteNames[site]),
    notes: notesOn(scenario, setup, placement, dealt),
    ...(map && { map }),
  };
}
