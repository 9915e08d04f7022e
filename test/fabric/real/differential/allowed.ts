import { isWrite, SECRET, stepsOf, type Call } from './call';
import { differences, type Aspect, type Comparison } from './compare';
import { holdersOf, shapeNamed } from './shapes';
import type { Observation } from './trials';

/** A way in which we mean to differ from the stock client. docs/fabric.md lists them all. */
export interface Allowed {
  readonly id: string;
  readonly sentence: string;
  readonly aspects: readonly Aspect[];
  applies(comparison: Comparison): boolean;
}

const commits = ({ verdict }: Observation): boolean => verdict === 'VALID';
const isInvalid = ({ verdict }: Observation): boolean => verdict === 'ENDORSEMENT_POLICY_FAILURE';
const callsAnother = ({ steps, organizations }: Call): boolean => !organizations && steps.some((step) => step.do === 'call');

/** For each step that uses a collection, the organisations whose peers hold that. */
function membersByStep(call: Call, wanted = (_step: ReturnType<typeof stepsOf>[number]) => true): string[][] {
  return stepsOf(call).flatMap((step) =>
    'collection' in step && step.collection && wanted(step)
      ? [holdersOf(shapeNamed(step.in), step.collection).map(({ mspId }) => mspId)]
      : [],
  );
}

export const ALLOWED: readonly Allowed[] = [
  {
    id: 'calling-chaincode',
    sentence:
      'When a chaincode only calls another, the Gateway overlooks its policy and returns a transaction that is invalid. ' +
      'We meet that policy too, or fail before anything is submitted.',
    aspects: ['answer', 'verdict', 'sawTransient'],
    applies: ({ call, ours, stock }) =>
      callsAnother(call) && stock.some(isInvalid) && (ours.error !== undefined || (commits(ours) && stock.some(({ result }) => result === ours.result))),
  },
  {
    id: 'overlapping-policy',
    sentence:
      'Where one principal is in several parts of a policy, the Gateway can pick endorsers that validation refuses. We pick a set that passes.',
    aspects: ['verdict'],
    applies: ({ call, ours, stock }) => call.chaincode === 'overlap' && !call.organizations && commits(ours) && stock.some(isInvalid),
  },
  {
    id: 'evaluate-without-home',
    sentence:
      'We refuse an Evaluate on a chaincode with collections when no home peer can run it, since an outsider would ' +
      'answer a private range query with no rows.',
    aspects: ['answer'],
    applies({ call, ours }) {
      const { collections, absentFrom } = shapeNamed(call.chaincode);
      const homeless = absentFrom?.includes(call.caller.mspId) === true;
      return call.operation === 'evaluate' && !call.organizations && homeless && !!collections && !!ours.error;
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
      return !JSON.stringify(ours.error ?? '').includes(SECRET) && differences({ call, ours, stock: censored }).length === 0;
    },
  },
];
