import { expect } from 'chai';
import { OWN_IMPLICIT, type Step } from '../../../network/chaincode/script';
import { THROWN } from '../../../network/chaincode/thrown';
import { useOddNetwork } from '../../../network/hooks';
import { distinct } from '../support/transactions';
import type { Call } from './call';
import { CALLERS } from './shapes';
import { useTrials, type Observation, type Trial } from './trials';

interface Case extends Partial<Call> {
  readonly chaincode: string;
  readonly steps: readonly Step[];
  /** The parts of an observation that matter, with an error as its code, first words and peers. */
  readonly right: Partial<Omit<Observation, 'error'>> & { readonly error?: string };
  /** The stock client does worse, always or by chance. */
  readonly onlyOurs?: boolean;
}

const REPEATS = 12;
const [ORG1, ORG2, ORG3] = [['peer0.org1', 'peer1.org1'], ['peer0.org2', 'peer1.org2'], ['peer0.org3']];
const EVERYONE = ['Org1MSP', 'Org2MSP', 'Org3MSP'];
const GUEST = { caller: CALLERS.find(({ mspId }) => mspId === 'Org4MSP'), channel: 'open', chaincode: 'hosted' };
const VALID = { verdict: 'VALID' };

const put = (collection?: string): Step => ({ do: 'put', collection, key: 'key' });
const reject = (...on: string[]): Step => ({ do: 'reject', on });
const guarded = (chaincode: string, policy: string, collection?: string) => ({
  chaincode,
  steps: [put(collection)],
  guards: [{ chaincode, collection, key: 'key', policy }],
});
const notEndorsed = (...peers: string[]) => ({ error: `ABORTED, failed to endorse transaction: ${peers.join()}` });
const tooFew = (...peers: string[]) => ({
  error: `ABORTED, failed to collect enough transaction endorsements: ${peers.sort().join()}`,
});

/** The caller is of Org1 unless one is given, and its peers are the slow ones, so that a race would pass them over. */
const CASES: Record<string, Case> = {
  'keeps a write to a collection that only the endorsers store': {
    chaincode: 'anyPrivate',
    steps: [put('solo')],
    right: { ...VALID, readable: ['Org1MSP anyPrivate/solo/key=written'] },
  },
  "keeps such a write to another organisation's collection": {
    chaincode: 'anyPrivate',
    steps: [put('inbox')],
    slow: ORG2,
    right: { ...VALID, readable: ['Org2MSP anyPrivate/inbox/key=written'] },
    onlyOurs: true,
  },
  'submits the rows of a private range query': {
    chaincode: 'anyPrivate',
    steps: [{ do: 'range', collection: 'solo' }],
    right: { ...VALID, result: '[fixture1,fixture2]' },
  },
  "submits home's answer": { chaincode: 'any', steps: [{ do: 'whoami' }], right: { ...VALID, result: 'Org1MSP' } },
  "writes to home's implicit collection": {
    chaincode: 'any',
    steps: [put(OWN_IMPLICIT)],
    right: { ...VALID, readable: ['Org1MSP any/_implicit_org_Org1MSP/key=written'] },
  },
  "lets home's rejection stand": { chaincode: 'any', steps: [reject('Org1MSP')], right: notEndorsed(...ORG1) },
  "lets home's rejection stand against a majority": {
    chaincode: 'majority',
    steps: [reject('Org1MSP')],
    right: notEndorsed(...ORG1),
  },
  "lets home's rejection stand where the policy does not name it": {
    chaincode: 'others',
    steps: [reject('Org1MSP')],
    right: notEndorsed(...ORG1),
  },
  "lets home's rejection stand when it comes in an ERROR message": {
    chaincode: 'reference',
    steps: [{ do: 'reject', on: ['Org1MSP'], status: THROWN }],
    right: notEndorsed(...ORG1),
  },
  'asks the sibling of a home peer that rejects': {
    chaincode: 'any',
    steps: [reject('peer0.org1'), { do: 'whoami' }],
    right: { ...VALID, result: 'Org1MSP' },
  },
  "names only home's peers when every peer rejects": {
    chaincode: 'majority',
    steps: [reject(...EVERYONE)],
    right: notEndorsed(...ORG1),
  },
  "names only the peers that differ from home's": {
    chaincode: 'all',
    steps: [{ do: 'whoami', among: ['Org1MSP', 'Org3MSP'] }],
    right: tooFew(...ORG2),
  },
  'fails to collect enough when every named organisation rejects': {
    chaincode: 'majority',
    steps: [reject(...EVERYONE)],
    organizations: ['Org1MSP', 'Org2MSP'],
    right: tooFew(...ORG1, ...ORG2),
  },
  'takes transient data to another organisation when one rejects': {
    chaincode: 'majority',
    steps: [reject('Org2MSP'), put()],
    transient: true,
    slow: ORG3,
    right: VALID,
  },
  'keeps transient data from an organisation whose users are members, but not its peers': {
    chaincode: 'majorityPrivate',
    steps: [put('clients')],
    transient: true,
    slow: ORG3,
    right: { ...VALID, sawTransient: ['Org1MSP', 'Org3MSP'] },
  },
  "keeps transient data from an outsider that a key's own policy names": {
    ...guarded('anyPrivate', 'org3', 'pair'),
    transient: true,
    right: { verdict: undefined, sawTransient: ['Org1MSP'] },
    onlyOurs: true,
  },
  'writes private data for a caller without peers': {
    ...GUEST,
    steps: [put('guests')],
    transient: true,
    right: { ...VALID, readable: ['Org1MSP hosted/guests/key=a transient value'], sawTransient: ['Org1MSP'] },
  },
  'reads private data for a caller without peers': {
    ...GUEST,
    operation: 'evaluate',
    steps: [{ do: 'get', collection: 'guests' }],
    right: { result: 'written' },
  },
  'takes nobody for a peer in an organisation without NodeOUs': {
    chaincode: 'roles',
    steps: [put()],
    slow: ORG2,
    right: VALID,
  },
  'accepts identities and TLS certificates from intermediate CAs': {
    chaincode: 'others',
    steps: [put()],
    right: { ...VALID, handedOver: undefined },
  },
  "meets a chaincode's policy that names a unit": {
    chaincode: 'unit',
    steps: [put()],
    slow: ['peer1.org2'],
    right: VALID,
  },
  "meets a chaincode's policy that names identities": {
    chaincode: 'identity',
    steps: [put()],
    slow: ['peer1.org1', 'peer0.org2'],
    right: VALID,
  },
  "meets a key's policy that names a unit": { ...guarded('any', 'auditors'), slow: ['peer1.org2'], right: VALID },
  "meets a key's policy that names an identity": {
    ...guarded('any', 'peer1.org2'),
    slow: ['peer1.org2'],
    right: VALID,
  },
  'uses the seed of a named organisation where only its identity will do': {
    ...guarded('any', 'peer1.org1'),
    caller: { mspId: 'Org1MSP', seed: 'peer1.org1', strategy: 'all' },
    organizations: ['Org1MSP'],
    slow: ['peer1.org1'],
    right: VALID,
  },
  "sends transient data first where home's signature counts": {
    caller: { mspId: 'Org3MSP', seed: 'peer0.org3' },
    chaincode: 'twoOfOne',
    steps: [put()],
    transient: true,
    right: { ...VALID, sawTransient: ['Org1MSP', 'Org3MSP'] },
  },
  'sends transient data to no organisation that the others can do without': {
    chaincode: 'twoOfOne',
    steps: [put(), { do: 'call', chaincode: 'calledOrg2', steps: [{ do: 'get' }] }],
    transient: true,
    slow: ['peer1.org2'],
    right: { ...VALID, sawTransient: ['Org1MSP', 'Org2MSP'] },
  },
  'keeps transient data from an organisation that discovery drops when it merges two policies': {
    ...guarded('twoOfOne', 'org1and2'),
    steps: [reject('peer1.org2'), put(), { do: 'put', key: 'unguarded' }],
    transient: true,
    right: { ...tooFew('peer1.org2'), sawTransient: ['Org1MSP', 'Org2MSP'] },
  },
  'has transient data go to a set without home when the second home peer rejects': {
    caller: { mspId: 'Org2MSP', seed: 'peer0.org2' },
    chaincode: 'twoOfOne',
    steps: [reject('peer1.org2'), put()],
    transient: true,
    right: { ...VALID, sawTransient: EVERYONE },
  },
  "writes to another organisation's implicit collection when home lacks the chaincode": {
    chaincode: 'remote',
    steps: [put(OWN_IMPLICIT)],
    right: VALID,
  },
  'evaluates in the first of the organisations named, and shows only that one the transient data': {
    caller: { mspId: 'Org3MSP', seed: 'peer0.org3', strategy: 'all' },
    operation: 'evaluate',
    chaincode: 'any',
    steps: [reject('Org2MSP')],
    organizations: ['Org1MSP', 'Org2MSP'],
    transient: true,
    right: { sawTransient: ['Org1MSP'], result: '' },
    // Gossip may be telling the Gateway that Org2's ledgers are longer.
    onlyOurs: true,
  },
  'meets a policy whose parts overlap': { chaincode: 'overlap', steps: [put()], right: VALID, onlyOurs: true },
  'meets the policy of a caller that touches no state': {
    chaincode: 'majority',
    steps: [{ do: 'call', chaincode: 'calledAny', steps: [put()] }],
    right: VALID,
    onlyOurs: true,
  },
};

function partOf({ error, ...observation }: Observation, right: Case['right']): object {
  const peers = distinct(error?.details.map(({ peer }) => peer) ?? []);
  const whole = { ...observation, error: error && `${error.code}, ${error.sentence.split(',')[0]}: ${peers.join()}` };
  return Object.fromEntries(Object.keys(right).map((name) => [name, whole[name]]));
}

describe('differential: calls whose right answer is known', () => suite(false));
describe('differential through the proxy: calls whose right answer is known', () => suite(true));

function suite(isProxied: boolean): void {
  useOddNetwork();
  // No case has a fault, and a peer that a busy machine holds up must not count as one.
  const { run } = useTrials({ isProxied, failoverMs: 30_000 });
  const callers = CALLERS.filter(({ mspId }) => mspId === 'Org1MSP');
  const trials = Object.entries(CASES).flatMap(([name, { caller, onlyOurs, ...rest }]) =>
    Array.from({ length: REPEATS }, (_trial, index) => caller ?? callers[index % callers.length]).flatMap(
      (caller, index) => {
        const call: Call = { operation: 'submit', channel: 'lab', slow: ORG1, caller, ...rest };
        const clients: Trial['client'][] = onlyOurs || index >= callers.length ? ['ours'] : ['ours', 'stock'];
        return clients.map((client) => ({ name, call, client }));
      },
    ),
  );
  let seen: Observation[];

  before(async function () {
    this.timeout(300_000);
    seen = await run(trials);
  });

  for (const [name, { right }] of Object.entries(CASES)) {
    it(name, () => {
      for (const [index, { client, call }] of [...trials.entries()].filter(([, trial]) => trial.name === name)) {
        const story = `${client}, ${JSON.stringify(call.caller)}: ${JSON.stringify(seen[index])}`;
        expect(partOf(seen[index], right), story).to.deep.equal(right);
      }
    });
  }
}
