import {
  defer,
  finalize,
  ignoreElements,
  merge,
  mergeMap,
  type Observable,
  onErrorResumeNextWith,
  repeat,
  take,
  tap,
  timeout,
} from 'rxjs';
import type { ClientState } from '../state/clientState';
import type { Forwarded } from './callGateway';
import { commitStatus } from './commitStatus';
import { newTally, type Submission } from './submissions';
import { MAX_RESENDS, submit } from './submit';

/** Fabric's own default, for a channel whose configuration the client may not read. */
const USUAL_BATCH_TIMEOUT_MS = 2000;
/** Beyond the time to cut a block, a commit is overdue after this many times the usual. */
const OVERDUE = { times: 2, leastMs: 1000, firstMs: 3000 };
const RESEND_TIMEOUT_MS = 5000;

/**
 * Waits for a transaction's status, and meanwhile submits it again whenever its commit is overdue, if that is allowed. A
 * Raft follower accepts a transaction once it has passed it to the leader, so it is lost if the leader has stopped.
 */
export function awaitCommit(client: ClientState, submission: Submission): Observable<Buffer> {
  const { call, channel, repeatable, acceptedAt, pace, tally } = submission;
  const status$ = commitStatus(client, submission);
  if (acceptedAt === undefined) {
    return status$;
  }
  const { clock } = client.settings;
  const limitMs = limitFor(client, submission);
  const askedAt = clock.now();
  let [since, rounds] = [acceptedAt, 0];
  const answered$ = status$.pipe(tap(() => pace.commit.answered(since, limitMs, rounds, clock.now() - askedAt)));
  if (!repeatable) {
    return answered$;
  }

  const resend = (first: Forwarded): Observable<unknown> => {
    const again = { ...first, options: { ...first.options, deadline: call.options?.deadline } };
    const own = newTally();
    rounds++;
    return defer(() => submit(client, { ...submission, call: again, tally: own })).pipe(
      tap(() => (since = clock.now())),
      timeout({ first: RESEND_TIMEOUT_MS + limitMs, scheduler: clock.scheduler }),
      finalize(() => (tally.resends += own.asked)),
      onErrorResumeNextWith(),
    );
  };
  // While requests for a status wait for a place, its absence says nothing of the transaction.
  const isCrowded = (): boolean =>
    client.gateways('status', channel).some(({ connection }) => !connection.waitingRoom.isEmpty);
  const resends$ = pace.commit
    .overdue({ limitMs, onHeld: () => tally.hedgesHeld++, overrule: () => (isCrowded() ? false : undefined) })
    .pipe(
      mergeMap(() => resend(repeatable)),
      repeat(MAX_RESENDS),
      ignoreElements(),
    );
  return merge(answered$, resends$).pipe(take(1));
}

/** However quick commits have been under load, a block that does not fill is cut only after the batch timeout. */
function limitFor({ channels }: ClientState, { channel, pace }: Submission): number {
  const batchTimeoutMs = channels.get(channel)?.configuration.ledger?.batchTimeoutMs;
  const { usualMs } = pace.commit;
  return usualMs === undefined
    ? (batchTimeoutMs ?? Infinity) + OVERDUE.firstMs
    : (batchTimeoutMs ?? USUAL_BATCH_TIMEOUT_MS) + Math.max(OVERDUE.times * usualMs, OVERDUE.leastMs);
}
