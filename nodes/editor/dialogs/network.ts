import type {
  CustomPeer,
  FabricSettings,
  NetworkCredentials,
  NetworkSettings,
  SeedPeer,
  SimulatedSettings,
} from '../../contract/settings';
import { catalog } from '../catalog';
import { counting, delay, duration, durations, hostAndPort, jsonList } from '../fields/checks';
import { selectField } from '../fields/choices';
import { seed } from '../fields/common';
import { prepareConnectionTest } from '../fields/connectionTest';
import { listField } from '../fields/listField';
import { pemField } from '../fields/pemField';
import { policyField } from '../fields/policyField';
import { budget, mayRun, strategyChoices } from '../fields/strategies';
import type { Field } from '../form/field';
import type { NodeDefinition } from '../form/registerNode';

type FieldsFor<Part> = Record<keyof Part, Field<NetworkSettings>>;

const CREDENTIALS: readonly (keyof NetworkCredentials)[] = [
  'certificate',
  'privateKey',
  'tlsClientCert',
  'tlsClientKey',
];

const isFabric = ({ kind }: NetworkSettings): boolean => kind === 'fabric';
const isSimulated = (settings: NetworkSettings): boolean => !isFabric(settings);
const isCustom = (settings: NetworkSettings): boolean => isSimulated(settings) && settings.preset === 'custom';
const isFile = (settings: NetworkSettings): boolean => isSimulated(settings) && settings.preset === 'file';
const hasClients = (settings: NetworkSettings): boolean => isSimulated(settings) && !isCustom(settings);
const isPreset = (settings: NetworkSettings): boolean => hasClients(settings) && !isFile(settings);
const hasWallet = ({ certificateFile = '' }: NetworkSettings): boolean => /\.id$/i.test(certificateFile.trim());

const simulatedFields: FieldsFor<SimulatedSettings> = {
  preset: selectField('s2', () => [
    ...(catalog()?.presets ?? []).map(({ name, description }) => ({ value: name, label: `${name}: ${description}` })),
    { value: 'custom', label: 'custom: the peers listed below' },
    { value: 'file', label: 'file: the peers of a scenario' },
  ]),
  scenarioFile: { value: '', label: 'Scenario', when: isFile, required: () => true },
  meanMs: { value: '', label: 'Computation', check: durations, when: isPreset },
  client: { value: '', label: 'Client', check: counting, when: hasClients },
  customPeers: {
    ...listField<CustomPeer>('Peers', [
      { key: 'name', heading: 'Name', placeholder: (row) => `peer${row}` },
      { key: 'mspId', heading: 'MSP id', placeholder: (row) => `Org${row}MSP` },
      { key: 'delayMs', heading: 'One way, ms', placeholder: () => '0', check: delay },
      { key: 'meanMs', heading: 'Computation, ms', placeholder: () => '10', check: duration },
    ]),
    when: isCustom,
    required: () => true,
  },
  seed: { ...seed, when: isSimulated },
};

const fabricFields: FieldsFor<FabricSettings> = {
  profileFile: {
    value: '',
    label: 'A profile or a seed peer',
    when: isFabric,
    required: ({ seedPeers }) => !seedPeers?.length,
  },
  seedPeers: {
    ...listField<SeedPeer>('Seed peers', [
      { key: 'address', heading: 'Address', placeholder: () => 'host:port', required: true, check: hostAndPort },
      { key: 'tlsRootCertFile', heading: 'TLS CA file', placeholder: () => 'no TLS' },
      { key: 'serverNameOverride', heading: 'TLS name', placeholder: () => 'its host' },
      { key: 'mspId', heading: 'MSP id', placeholder: () => 'discovered' },
    ]),
    when: isFabric,
  },
  discovery: { value: true },
  addressMap: {
    ...listField<{ from: string; to: string }>('Address map', [
      { key: 'from', heading: 'Advertised', placeholder: () => 'host:port, host or *', required: true },
      { key: 'to', heading: 'Dial', placeholder: () => 'host:port or host', required: true },
    ]),
    when: isFabric,
  },
  mspId: {
    value: '',
    label: 'MSP id',
    when: isFabric,
    required: (settings) => !settings.profileFile && !hasWallet(settings),
  },
  certificateFile: pemField('certificate'),
  privateKeyFile: pemField('privateKey', { secret: true }),
  tlsClientCertFile: pemField('tlsClientCert'),
  tlsClientKeyFile: pemField('tlsClientKey', { secret: true }),
  nativeSigner: { value: false },
  home: { value: 'preferred' },
  prefer: { value: '' },
  exclude: { value: '' },
  clients: { value: '', label: 'Clients', check: counting, when: isFabric },
  channel: { value: '' },
  contract: { value: '' },
  function: { value: '' },
  arguments: { value: '', label: 'Arguments', check: jsonList, when: isFabric },
  strategy: selectField('', () => strategyChoices('the ')),
  budget: { ...budget, when: (settings) => isFabric(settings) && mayRun('adaptive', settings.strategy) },
};

export const network: NodeDefinition<'rx-endorse-network'> = {
  type: 'rx-endorse-network',
  fields: {
    name: { value: '' },
    kind: { value: 'simulated' },
    ...simulatedFields,
    ...fabricFields,
    policy: policyField,
  },
  credentials: CREDENTIALS,
  label: (settings) =>
    (isFabric(settings) ? `Fabric ${settings.channel ?? ''}` : `simulated ${settings.preset ?? 's2'}`).trim(),
  prepare(dialog) {
    prepareConnectionTest(dialog, CREDENTIALS);
    dialog.watch((settings) => {
      dialog.form.find('.rx-endorse-simulated').toggle(isSimulated(settings));
      dialog.form.find('.rx-endorse-fabric').toggle(isFabric(settings));
      const simulatedPolicy = isFile(settings) ? "the scenario's" : 'ANY Endorsement';
      dialog.input('policy').attr('placeholder', isFabric(settings) ? "the chaincode's own" : simulatedPolicy);
    });
  },
};
