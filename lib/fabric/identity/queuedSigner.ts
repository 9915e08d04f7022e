import { status } from '@grpc/grpc-js';
import { context, ROOT_CONTEXT } from '@opentelemetry/api';
import { defer, firstValueFrom, from, retry, type SchedulerLike, throwError, timeout, timer } from 'rxjs';
import { monotonicScheduler } from '../../core/monotonicScheduler';
import { InputError } from '../../input/inputError';
import type { Signer } from '../options';
import { StatusError } from '../wire/statusError';

/** A remote signer can lose a request, and every call on a channel may be waiting behind that one. */
const TURN_MS = 3000;
const RETRY_MS = 5;

/** The options of {@link queuedSigner}. */
export interface QueuedSignerOptions {
  /**
   * Another signer, whose queue this one joins. The signers of one HSM factory need that: it starts the PKCS#11 library
   * without locks, so two that sign at once can crash the process.
   */
  readonly sharesWith?: Signer | undefined;
  /** For tests in virtual time. */
  readonly scheduler?: SchedulerLike | undefined;
}

interface Member {
  readonly signer: Signer;
  /** Its `end` resolves when the last request has had its turn. */
  queue: { end: Promise<unknown> };
}

interface Turn {
  readonly signature: Promise<Uint8Array>;
  /** The same, but it fails when the turn is over. */
  readonly inTime: Promise<Uint8Array>;
}

/** A queued signer has the same entry as the one that it wraps. */
const members = new WeakMap<Signer, Member>();

/**
 * Makes a signer that can do one thing at a time, as that of an HSM session, safe to call at any time. Requests wait in
 * one queue with those of every client that has this signer. One that takes over 3 s no longer holds up the rest.
 *
 * @example
 * ```ts
 * const signer = queuedSigner(hsm.signer);
 * const gateway = connect({ client: createClient({ identity, signer, peers }), identity, signer });
 * ```
 *
 * @throws if `signer` is not a function.
 */
export function queuedSigner(signer: Signer, options: QueuedSignerOptions = {}): Signer {
  const { sharesWith = signer, scheduler = monotonicScheduler } = options;
  const member = memberOf(signer);
  member.queue = memberOf(sharesWith).queue;
  const queued: Signer = (digest) => join(member, digest, scheduler).signature;
  members.set(queued, member);
  return queued;
}

/** Signs the client's own queries, which belong to no caller's trace. `UNAVAILABLE` says that a later try may work. */
export function querySigner(signer: Signer, scheduler: SchedulerLike): Signer {
  const member = memberOf(signer);
  return (digest) =>
    context
      .with(ROOT_CONTEXT, () => join(member, digest, scheduler).inTime)
      .catch((error: unknown) => {
        throw isBusy(error) ? unavailable('stayed busy (CKR_OPERATION_ACTIVE) for') : error;
      });
}

function memberOf(signer: Signer): Member {
  if (typeof signer !== 'function') {
    throw new InputError('a signer must be a function; for an HSM, give newSigner(...).signer');
  }
  const member = members.get(signer) ?? { signer, queue: { end: Promise.resolve() } };
  members.set(signer, member);
  return member;
}

function join({ signer, queue }: Member, digest: Uint8Array, scheduler: SchedulerLike): Turn {
  const lost = (): Error => unavailable('did not answer within');
  const signature = queue.end.then(() => signWhenFree(signer, digest, scheduler));
  const inTime = queue.end.then(() =>
    firstValueFrom(from(signature).pipe(timeout({ first: TURN_MS, scheduler, with: () => throwError(lost) }))),
  );
  queue.end = inTime.catch(() => undefined);
  return { signature, inTime };
}

/** The application may call the signer past the queue, and a request that outlasted its turn may still be running. */
function signWhenFree(signer: Signer, digest: Uint8Array, scheduler: SchedulerLike): Promise<Uint8Array> {
  const lastTryAt = scheduler.now() + TURN_MS - RETRY_MS;
  return firstValueFrom(
    defer(async () => signer(digest)).pipe(
      retry({
        delay: (error: unknown) =>
          isBusy(error) && scheduler.now() < lastTryAt ? timer(RETRY_MS, scheduler) : throwError(() => error),
      }),
    ),
  );
}

/** PKCS#11 refuses the later of two requests, and leaves the earlier one and the session as they were. */
function isBusy(error: unknown): boolean {
  return error instanceof Error && error.message.includes('CKR_OPERATION_ACTIVE');
}

function unavailable(what: string): StatusError {
  return new StatusError(status.UNAVAILABLE, `the signer ${what} ${TURN_MS} ms`);
}
