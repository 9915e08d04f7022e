import type { FabricSettings, NetworkCredentials, NetworkSettings, SimulatedSettings } from '../../contract/settings';
import { isFabric, isFile, isSimulated, networkRules } from '../../rules/networkRules';
import { catalog } from '../catalog';
import { selectField } from '../fields/choices';
import { blank } from '../fields/common';
import { prepareConnectionTest } from '../fields/connectionTest';
import { listField } from '../fields/listField';
import { pemField } from '../fields/pemField';
import { policyField } from '../fields/policyField';
import { strategyChoices } from '../fields/strategies';
import type { Field } from '../form/field';
import type { NodeDefinition } from '../form/registerNode';

type FieldsFor<Part> = Record<keyof Part, Field<NetworkSettings>>;

const CREDENTIALS: readonly (keyof NetworkCredentials)[] = [
  'certificate',
  'privateKey',
  'tlsClientCert',
  'tlsClientKey',
];

const simulatedFields: FieldsFor<SimulatedSettings> = {
  preset: selectField('s2', () => [
    ...(catalog()?.presets ?? []).map(({ name, description }) => ({ value: name, label: `${name}: ${description}` })),
    { value: 'custom', label: 'custom: the peers listed below' },
    { value: 'file', label: 'file: the peers of a scenario' },
  ]),
  scenarioFile: blank,
  meanMs: blank,
  client: blank,
  customPeers: listField(networkRules.customPeers?.columns),
  seed: blank,
};

const fabricFields: FieldsFor<FabricSettings> = {
  profileFile: blank,
  seedPeers: listField(networkRules.seedPeers?.columns),
  discovery: { value: true },
  addressMap: listField(networkRules.addressMap?.columns),
  mspId: blank,
  certificateFile: pemField('certificate'),
  privateKeyFile: pemField('privateKey', { secret: true }),
  tlsClientCertFile: pemField('tlsClientCert'),
  tlsClientKeyFile: pemField('tlsClientKey', { secret: true }),
  nativeSigner: { value: false },
  home: { value: 'preferred' },
  prefer: blank,
  exclude: blank,
  clients: blank,
  channel: blank,
  contract: blank,
  function: blank,
  arguments: blank,
  strategy: selectField('', () => strategyChoices('the ')),
  budget: blank,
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
