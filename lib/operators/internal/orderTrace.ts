import { type OperatorName, orderMistake, type OrderMistake } from '../../core/operatorOrder';
import type { Selection } from '../../core/selection';
import { warnOnce } from '../../core/warnOnce';

/** The way of a stream's first request through its strategy. */
interface Trace {
  /** The operators that each version of its selection has passed. */
  readonly passed: Map<Selection, readonly OperatorName[]>;
  latest: Selection;
}

/** Set only during `traceOrder`, so other requests cost nothing, and whatever follows an asynchronous step is not judged. */
let trace: Trace | undefined;

/** Has the built-in operators check their places while `emit` sends the selection through them. */
export function traceOrder(selection: Selection, emit: () => void): void {
  const outer = trace;
  trace = { passed: new Map([[selection, []]]), latest: selection };
  try {
    emit();
  } finally {
    trace = outer;
  }
}

/** Notes that an operator has made one selection of another, and warns if the operator is out of place. */
export function noteOperator(operator: OperatorName, given: Selection, made = given): void {
  if (trace?.latest.request !== given.request || trace.latest.id !== given.id) {
    return;
  }
  const { passed, latest } = trace;
  const earlier = passed.get(given) ?? [...(passed.get(latest) ?? []), ...standIns(latest, given)];
  const mistake = orderMistake(operator, earlier);
  if (mistake) {
    warnOnce(describe(operator, mistake));
  }
  passed.set(made, [...earlier, operator]);
  trace.latest = made;
}

/** The built-in operators whose work the user's own may have done, going by how those changed the selection. */
function standIns(before: Selection, after: Selection): OperatorName[] {
  const known = new Set(before.candidates);
  const names: OperatorName[] = ['rank'];
  // Not by their `delayMs`, which an operator that learns does not know yet.
  if (after.candidates.some((candidate) => !known.has(candidate))) names.push('delayHistory');
  if (after.affordable !== undefined) names.push('forecast');
  if (after.chosen.length > 0) names.push('choose');
  return names;
}

function describe(operator: OperatorName, mistake: OrderMistake): string {
  return 'lacks' in mistake
    ? `In a strategy, ${operator} needs ${mistake.lacks.join(' or ')} before it`
    : `In a strategy, ${operator} must come before ${mistake.follows}, and not after it`;
}
