import type { NetworkSettings } from '../contract/settings';
import { COUNT, DELAY, DURATION, PEERS_IN_A_PRESET } from '../numbers';
import { computationTimes, hostAndPort, jsonArguments } from './checks';
import { budget, is, mayRun, policy, type Rules, seed } from './common';

export const isFabric = ({ kind }: NetworkSettings): boolean => is(kind, 'fabric');
export const isSimulated = (settings: NetworkSettings): boolean => !isFabric(settings);
export const isFile = (settings: NetworkSettings): boolean => isSimulated(settings) && is(settings.preset, 'file');
const isCustom = (settings: NetworkSettings): boolean => isSimulated(settings) && is(settings.preset, 'custom');
const hasClients = (settings: NetworkSettings): boolean => isSimulated(settings) && !isCustom(settings);
const isPreset = (settings: NetworkSettings): boolean => hasClients(settings) && !isFile(settings);
const hasWallet = ({ certificateFile = '' }: NetworkSettings): boolean => /\.id$/i.test(certificateFile.trim());
const onFabric = (label: string): { label: string; when: typeof isFabric } => ({ label, when: isFabric });

export const networkRules: Rules<NetworkSettings> = {
  scenarioFile: { label: 'Scenario', when: isFile, required: () => true },
  meanMs: { label: 'Computation', check: computationTimes, when: isPreset },
  client: {
    label: 'Client',
    when: hasClients,
    range: COUNT,
    // A file says how many clients it has.
    rangeFor: (settings) => (isPreset(settings) ? { ...COUNT, max: PEERS_IN_A_PRESET } : undefined),
  },
  customPeers: {
    label: 'Peers',
    when: isCustom,
    required: () => true,
    columns: [
      { key: 'name', heading: 'Name', placeholder: (row) => `peer${row}`, isUnique: true },
      { key: 'mspId', heading: 'MSP id', placeholder: (row) => `Org${row}MSP` },
      { key: 'delayMs', heading: 'One way, ms', placeholder: () => '0', range: DELAY },
      { key: 'meanMs', heading: 'Computation, ms', placeholder: () => '10', range: DURATION },
    ],
  },
  seed: { ...seed, when: isSimulated },
  profileFile: { ...onFabric('A profile or a seed peer'), required: ({ seedPeers }) => !seedPeers?.length },
  seedPeers: {
    ...onFabric('Seed peers'),
    columns: [
      { key: 'address', heading: 'Address', placeholder: () => 'host:port', required: true, check: hostAndPort },
      { key: 'tlsRootCertFile', heading: 'TLS CA file', placeholder: () => 'no TLS' },
      { key: 'serverNameOverride', heading: 'TLS name', placeholder: () => 'its host' },
      { key: 'mspId', heading: 'MSP id', placeholder: () => 'discovered' },
    ],
  },
  addressMap: {
    ...onFabric('Address map'),
    columns: [
      { key: 'from', heading: 'Advertised', placeholder: () => 'host:port, host or *', required: true },
      { key: 'to', heading: 'Dial', placeholder: () => 'host:port or host', required: true },
    ],
  },
  mspId: { ...onFabric('MSP id'), required: (settings) => !settings.profileFile && !hasWallet(settings) },
  certificateFile: onFabric('Certificate'),
  privateKeyFile: onFabric('The private key file'),
  tlsClientCertFile: onFabric('TLS certificate'),
  tlsClientKeyFile: onFabric('TLS key'),
  prefer: onFabric('Prefer'),
  exclude: onFabric('Exclude'),
  clients: { ...onFabric('Clients'), range: COUNT },
  channel: onFabric('Channel'),
  contract: onFabric('Contract'),
  function: onFabric('Function'),
  arguments: { ...onFabric('Arguments'), check: jsonArguments, isData: true },
  budget: { ...budget, when: (settings) => isFabric(settings) && mayRun('adaptive', settings.strategy) },
  policy,
};
