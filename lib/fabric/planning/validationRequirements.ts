import { type common, peer } from '@hyperledger/fabric-protos';
import { LRUCache } from '../../bundled/lru';
import { encode } from '../wire/bytes';
import { decode } from '../wire/decode';
import type { NamespaceUse, ReadWriteSet } from '../wire/readWriteSet';
import { isSystemChaincode } from '../wire/simulation';

/** What validation will demand of a transaction on behalf of one chaincode. */
export interface ChaincodeRequirements {
  readonly chaincode: string;
  readonly definedAt: number;
  /** Whether the chaincode's own policy applies. */
  readonly ownPolicy: boolean;
  /** Collections whose policy applies, which is the chaincode's for those that have none. */
  readonly collectionPolicies: readonly string[];
  readonly keyPolicies: readonly common.SignaturePolicyEnvelope[];
  readonly readCollections: readonly string[];
  readonly writtenCollections: readonly string[];
  readonly usedCollections: readonly string[];
}

export interface ValidationRequirements {
  /** Equal for equal needs, in whatever order a peer lists them. */
  readonly key: string;
  readonly chaincodes: readonly ChaincodeRequirements[];
  /** The chaincodes that another calls and that are only read. The Gateway meets their policies, though validation does not ask that. */
  readonly onlyRead: readonly string[];
}

const NOTHING: ReadWriteSet = {
  reads: new Map(),
  writes: [],
  policyWrites: [],
  namespaces: [],
  definitions: new Map(),
};

/** A function's results differ in their keys and values, and seldom in anything that their requirements depend on. */
const byShape = new LRUCache<string, ValidationRequirements>({
  maxSize: 1 << 20,
  sizeCalculation: ({ key }, shape) => key.length + shape.length,
});

/**
 * Works out, as Fabric's validator will, which policies a result must meet. The peer's `interest` tells which written
 * keys have a policy of their own. The rest comes from the read-write set, because `interest` leaves out a caller that
 * touches no state, whose policy is enforced all the same.
 */
export function requirementsOf(called: string, set = NOTHING, interest = ''): ValidationRequirements {
  const shape = JSON.stringify([called, set.namespaces, [...set.definitions]]) + interest;
  let requirements = byShape.get(shape);
  if (!requirements) {
    const calls = decode(peer.ChaincodeInterest, Buffer.from(interest, 'latin1')).getChaincodesList();
    requirements = workOut(called, set, calls);
    byShape.set(shape, requirements);
  }
  return requirements;
}

function workOut(called: string, set: ReadWriteSet, calls: readonly peer.ChaincodeCall[]): ValidationRequirements {
  const names = new Set([
    called,
    ...set.definitions.keys(),
    ...set.namespaces.map(({ chaincode }) => chaincode),
    ...calls.map((call) => call.getName()),
  ]);
  const chaincodes = [...names]
    .filter((name) => !isSystemChaincode(name))
    .sort()
    .map((name) => ({
      chaincode: name,
      definedAt: set.definitions.get(name) ?? 0,
      ...demands(
        name === called,
        set.namespaces.find(({ chaincode }) => chaincode === name),
        calls.filter((call) => call.getName() === name),
      ),
    }));
  const onlyRead = set.namespaces
    .filter((use) => use.chaincode !== called && !use.writesPublicState && use.writtenCollections.length === 0)
    .map(({ chaincode }) => chaincode)
    .filter((name) => !isSystemChaincode(name));
  const terms = chaincodes.map((each) => ({ ...each, keyPolicies: each.keyPolicies.map(textOf) }));
  return { key: JSON.stringify([terms, onlyRead]), chaincodes, onlyRead };
}

function demands(
  isCalled: boolean,
  use: NamespaceUse | undefined,
  calls: readonly peer.ChaincodeCall[],
): Omit<ChaincodeRequirements, 'chaincode' | 'definedAt'> {
  const all = calls.flatMap((call) => call.getKeyPoliciesList());
  // A key whose policy was removed is listed with an empty one, and validation treats it as having none.
  const guarding = all.filter((policy) => policy.hasRule());
  const trustsInterest = guarding.length > 0 && guarding.length === all.length;
  const policies = new Map(guarding.map((policy) => [textOf(policy), policy]));
  const keyPolicies = [...policies].sort(([a], [b]) => a.localeCompare(b)).map(([, policy]) => policy);
  const listed = calls.flatMap((call) => call.getCollectionNamesList());
  const read = calls.filter((call) => !call.getNoPrivateReads()).flatMap((call) => call.getCollectionNamesList());
  const written = use?.writtenCollections ?? [];

  const collectionPolicies = written.filter((name) => !trustsInterest || listed.includes(name));
  const allKeysGuarded = trustsInterest && calls.some((call) => call.getDisregardNamespacePolicy());
  const nothingElseApplies = isCalled && keyPolicies.length + collectionPolicies.length === 0;
  return {
    ownPolicy: nothingElseApplies || (use?.writesPublicState === true && !allKeysGuarded),
    collectionPolicies,
    keyPolicies,
    readCollections: [...new Set(read)].sort(),
    writtenCollections: written,
    usedCollections: [...new Set([...listed, ...written])].sort(),
  };
}

function textOf(policy: common.SignaturePolicyEnvelope): string {
  return encode(policy).toString('base64');
}
