import type { Fault } from './setup';

const DEFAULT_SLOWDOWN = 10;

/** A fault, without its place and time. */
export type Ailment = Pick<Fault, 'kind' | 'factor' | 'addMs'>;

/** The sum of the faults that a peer has at one moment. */
export interface Condition {
  readonly hung: boolean;
  readonly crashed: boolean;
  readonly lagging: boolean;
  readonly factor: number;
  readonly addMs: number;
}

export function conditionOf(ailments: readonly Ailment[]): Condition {
  const has = (kind: Ailment['kind']): boolean => ailments.some((ailment) => ailment.kind === kind);
  const slow = ailments.filter(({ kind }) => kind === 'slow');
  return {
    hung: has('hang'),
    crashed: has('crash'),
    lagging: has('lag'),
    factor: slow.reduce((all, { factor, addMs }) => all * (factor ?? (addMs === undefined ? DEFAULT_SLOWDOWN : 1)), 1),
    addMs: slow.reduce((all, { addMs = 0 }) => all + addMs, 0),
  };
}
