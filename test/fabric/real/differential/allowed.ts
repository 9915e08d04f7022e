import { isDeepStrictEqual } from 'node:util';
import { OWN_IMPLICIT } from '../../../network/chaincode/script';
import { distinct, organizationsOf } from '../support/transactions';
import { homeOf, isWrite, SECRET, stepsOf, type Call } from './call';
import { differences, organizationOf, type Aspect, type Comparison } from './compare';
import { outOfReach, struckBy } from './faults';
import { holdersOf, shapeNamed } from './shapes';
import type { Observation } from './trials';

/** A way in which we mean to differ from the stock client. docs/fabric-correctness.md lists them all. */
export interface Allowed {
  readonly id: string;
  readonly sentence: string;
  readonly aspects: readonly Aspect[];
  applies(comparison: Comparison): boolean;
}

const commits = ({ verdict }: Observation): boolean => verdict === 'VALID';
const isInvalid = ({ verdict }: Observation): boolean => verdict === 'ENDORSEMENT_POLICY_FAILURE';
const callsAnother = ({ steps, organizations }: Call): boolean =>
  !organizations && steps.some((step) => step.do === 'call' && !step.channel);

const isRejectedAtHome = ({ error }: Pick<Observation, 'error'>): boolean =>
  !!error?.sentence.startsWith('failed to endorse');
const findsNoCombination = ({ error }: Observation): boolean => !!error?.sentence.startsWith('no combination of peers');

/** The Gateway takes each peer for a member of one group. Otherwise it asks a peer twice, or gives up without a reason. */
function tripsOverGroups({ error }: Observation): boolean {
  if (!error?.sentence.startsWith('failed to collect enough')) return false;
  return error.details.length === 0 || error.details.some(({ message }) => /txid: ID\(\w+\) exists$/.test(message));
}

/** The steps that use a named collection, with the organisations whose peers hold it. */
function privateSteps(call: Call) {
  return stepsOf(call).flatMap((step) =>
    'collection' in step && step.collection && step.collection !== OWN_IMPLICIT
      ? { ...step, members: holdersOf(shapeNamed(step.in), step.collection).map(({ mspId }) => mspId) }
      : [],
  );
}

const isMember = (call: Call, mspId: string): boolean =>
  privateSteps(call).every(({ members }) => members.includes(mspId));

/** Whether whoever saw our transient data, but not the draw's, belongs to every collection used. */
const wentOnlyToMembers = (call: Call, ours: Observation, draw: Observation): boolean =>
  ours.sawTransient.every((mspId) => draw.sawTransient.includes(mspId) || isMember(call, mspId));

/** Whether a valid transaction left a private value with no member. */
function losesWrite(call: Call, draw: Observation): boolean {
  const isKept = (step: { in: string; collection?: string; key: string }): boolean =>
    draw.readable.some((line) => line.includes(` ${step.in}/${step.collection}/${step.key}=`));
  return commits(draw) && privateSteps(call).some((step) => isWrite(step) && step.do !== 'delete' && !isKept(step));
}

export const ALLOWED: readonly Allowed[] = [
  {
    id: 'plain-second-copy',
    sentence:
      'When a gateway peer fails or falls silent over a Submit, or a fault holds up its ordering or its commit, we may ' +
      'send it again, but only if it has nothing but plain public writes.',
    aspects: ['secondCopy'],
    applies: ({ call, ours }) =>
      ours.secondCopy === 'plain' &&
      // An earlier spell may still hold things up, as when the orderers have yet to elect a leader.
      ((!!call.fault && !!ours.wasOverdue) ||
        homeOf(call)
          .concat(call.caller.seed)
          .some((peer) => [...outOfReach(call.fault), ...struckBy(call.fault, 'hold blocks')].includes(peer))),
  },
  {
    id: 'calling-chaincode',
    sentence:
      'When a chaincode only calls another, the Gateway overlooks its policy and returns a transaction that is invalid. ' +
      'We meet that policy too, or fail before anything is submitted, unless we lose a peer that it needs and leave ' +
      'the call to the Gateway.',
    aspects: ['answer', 'verdict', 'sawTransient'],
    applies: ({ call, ours, stock }) =>
      callsAnother(call) &&
      stock.some(isInvalid) &&
      (ours.error !== undefined ||
        ((commits(ours) || ours.handedOver === 'unreachable') && stock.some(({ result }) => result === ours.result))),
  },
  {
    id: 'overlapping-policy',
    sentence:
      'Where one peer fits several parts of a policy, the Gateway may pick endorsers that validation refuses, ask a ' +
      'peer twice or give up. We find a set that passes, or fail before anything is submitted.',
    aspects: ['answer', 'details', 'verdict'],
    applies: ({ call, ours, stock }) =>
      !call.organizations &&
      (commits(ours) || ours.error?.code === 'ABORTED') &&
      (stock.some(tripsOverGroups) ||
        (call.chaincode === 'overlap' && (commits(ours) ? stock.some(isInvalid) : stock.every(isInvalid)))),
  },
  {
    id: 'unchecked-policy',
    sentence:
      'The Gateway also demands what validation does not check: the policy of a chaincode or collection that is only ' +
      "read, a chaincode's policy beside a collection's own, and that only members endorse a private read. We " +
      'go on where only those cannot be met, and then members of the collections can see the transient data.',
    aspects: ['answer', 'details', 'sawTransient'],
    applies: ({ call, ours, stock }) =>
      !call.organizations &&
      (callsAnother(call) || stepsOf(call).some((step) => (isWrite(step) || step.do === 'get') && step.collection)) &&
      (commits(ours) || (ours.error?.code === 'ABORTED' && stock.every(findsNoCombination))) &&
      stock.every((draw) => draw.error && !isRejectedAtHome(draw)) &&
      stock.some((draw) => wentOnlyToMembers(call, ours, draw)),
  },
  {
    id: 'role-nobody-has',
    sentence:
      'Where one policy offers a role that nobody has, as without NodeOUs, and another needs a member of that ' +
      'organisation, discovery overlooks the combinations with that member. We use them.',
    aspects: ['answer', 'sawTransient'],
    applies: ({ call, ours, stock }) =>
      (call.chaincode === 'roles' || !!call.guards?.some(({ policy }) => policy === 'org2orNobody')) &&
      (stock.every(findsNoCombination) ||
        (commits(ours) &&
          stock.every(({ sawTransient }) => !sawTransient.includes('Org3MSP')) &&
          stock.some(
            (draw) =>
              commits(draw) &&
              draw.result === ours.result &&
              isDeepStrictEqual([...draw.sawTransient, 'Org3MSP'], ours.sawTransient),
          ))) &&
      !isInvalid(ours),
  },
  {
    id: 'named-organization',
    sentence:
      "Where a policy names a unit or an identity, the Gateway may take a named organisation's wrong peer. We may take the right one.",
    aspects: ['verdict'],
    applies: ({ call, ours, stock }) =>
      !!call.organizations &&
      [call.chaincode, ...(call.guards ?? []).map(({ policy }) => policy)].some((name) =>
        /^(unit|identity|auditors|peer\d)/.test(name),
      ) &&
      commits(ours) &&
      stock.some(isInvalid),
  },
  {
    id: 'member-keeps-write',
    sentence:
      'The Gateway can commit a private write that no member of the collection ran, so that none may hold it. We have ' +
      'a member run it too, with any transient data.',
    aspects: ['readable', 'sawTransient'],
    applies({ call, ours, stock }) {
      const leftToGossip = (draw: Observation): boolean =>
        commits(draw) &&
        !!call.transient &&
        privateSteps(call).some(isWrite) &&
        !draw.sawTransient.some((mspId) => isMember(call, mspId));
      return (
        !call.organizations &&
        commits(ours) &&
        !losesWrite(call, ours) &&
        stock.some((draw) => (losesWrite(call, draw) || leftToGossip(draw)) && wentOnlyToMembers(call, ours, draw))
      );
    },
  },
  {
    id: 'write-without-member',
    sentence:
      'We refuse a write to a collection when no member peer gives the same result, although one is listed, and name those peers.',
    aspects: ['answer', 'details'],
    applies({ call, ours, stock }) {
      const failed = organizationsOf(ours.error?.details.map(({ peer }) => peer) ?? []);
      return (
        !call.organizations &&
        (stock.some(commits) ||
          (!!ours.error?.sentence.includes('no member of a collection') &&
            stock.some(({ error }) => error?.code === 'ABORTED' && !isRejectedAtHome({ error })))) &&
        privateSteps(call).some(
          ({ members, ...step }) =>
            isWrite(step) && members.length > 0 && members.every((each) => failed.includes(each)),
        )
      );
    },
  },
  {
    id: 'outsider-for-key-policy',
    sentence: "We refuse to send transient data outside a collection because a key's own policy names an outsider.",
    aspects: ['answer'],
    applies: ({ call, ours, stock }) =>
      !!call.guards?.length &&
      !!ours.error?.sentence.startsWith('requires endorsement from organisation(s) that are not in') &&
      stock.some(({ sawTransient }) =>
        privateSteps(call).some(({ members }) =>
          sawTransient.some((each) => !members.includes(each) && !ours.sawTransient.includes(each)),
        ),
      ),
  },
  {
    id: 'evaluate-kept-home',
    sentence:
      'When every home peer fails to run an Evaluate on a chaincode that uses collections, the Gateway asks outsiders, who ' +
      'would answer a private range query with no rows. We fail it.',
    aspects: ['answer', 'details'],
    applies({ call, ours }) {
      const failed = ours.error?.details.filter(({ message }) => message.startsWith('error in simulation')) ?? [];
      return (
        call.operation === 'evaluate' &&
        !call.organizations &&
        (ours.knowsImplicit || stepsOf(call).some((step) => shapeNamed(step.in).collections)) &&
        !!ours.error?.sentence.startsWith('failed to evaluate') &&
        isDeepStrictEqual(distinct(failed.map(({ peer }) => peer)), homeOf(call))
      );
    },
  },
  {
    id: 'further-peers',
    sentence:
      'Where several policies apply, discovery offers only the smallest sets that meet them all. We try the larger ones ' +
      'too, so an error can name further peers that failed or differed.',
    aspects: ['details'],
    applies({ call, ours, stock }) {
      const named = ({ error }: Observation): string[] => error?.details.map(({ peer }) => peer) ?? [];
      return (
        !call.organizations &&
        (callsAnother(call) || stepsOf(call).filter(isWrite).length > 1) &&
        !!ours.error?.sentence.startsWith('failed to collect enough') &&
        stock.some((draw) => named(draw).length > 0 && named(draw).every((peer) => named(ours).includes(peer)))
      );
    },
  },
  {
    id: 'fewer-peers',
    sentence:
      "Once both peers of an organisation that a key's policy needs have failed or differed, we ask no further " +
      'organisation. The Gateway has asked it at the same time, and can name its peers too.',
    aspects: ['details'],
    applies({ call, ours, stock }) {
      const named = ours.error?.details.map(({ peer }) => peer) ?? [];
      const organizations = distinct(named.map(organizationOf));
      const ofThose = stock.map(({ error, ...rest }) => ({
        ...rest,
        error: error && {
          ...error,
          details: error.details.filter(({ peer }) => organizations.includes(organizationOf(peer))),
        },
      }));
      return (
        !call.organizations &&
        !!call.guards?.length &&
        organizations.length < named.length &&
        differences({ call, ours, stock: ofThose }).length === 0
      );
    },
  },
  {
    id: 'redacted-error',
    sentence: 'A transient value that a chaincode quotes in its error is blanked out.',
    aspects: ['answer', 'details'],
    applies({ call, ours, stock }) {
      const cut = (words: string): string => words.split(SECRET)[0];
      const censored = stock.map(({ error, ...rest }) => ({
        ...rest,
        error: error && {
          ...error,
          sentence: cut(error.sentence),
          details: error.details.map((detail) => ({ ...detail, message: cut(detail.message) })),
        },
      }));
      return (
        !JSON.stringify(ours.error ?? '').includes(SECRET) && differences({ call, ours, stock: censored }).length === 0
      );
    },
  },
];
