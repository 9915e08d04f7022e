import { asyncScheduler, isObservable, Observable, type OperatorFunction, type SchedulerLike } from 'rxjs';
import { parsePolicy } from '../policy/parsePolicy';
import type { Policy } from '../policy/policy';
import { EndorsementError } from './endorsementError';
import type { Failure } from './outcome';
import { checkPeers, type Peer } from './peer';
import type { EndorsementRequest } from './request';
import { Roster } from './roster';
import type { Selection } from './selection';

/** Who can be asked, and whose signatures count. Requests wait for the first value of each Observable. */
export interface NetworkOptions {
  readonly peers: readonly Peer[] | Observable<readonly Peer[]>;
  /** For requests that bring none of their own. Defaults to Fabric's default, `MAJORITY Endorsement`. */
  readonly policy?: Policy | string | Observable<Policy | string>;
  /**
   * The organisations that ANY, ALL and MAJORITY range over. Defaults to those of every peer seen so far, so that a
   * majority does not shrink when peers leave.
   */
  readonly organizations?: readonly string[];
  /** Defaults to `asyncScheduler`. */
  readonly scheduler?: SchedulerLike;
}

export interface PrepareOptions<T = unknown> extends NetworkOptions {
  /** Takes each request that fails before anyone is asked. */
  readonly onRefused: (failure: Failure<T, never>) => void;
}

const NOBODY: readonly Peer[] = [];

/**
 * Numbers the requests and turns each into a selection with its policy and candidates, and nobody chosen yet.
 * A request that is malformed, already aborted or impossible for the known peers goes to `onRefused` instead.
 *
 * @throws if `policy` is text that does not parse, or two `peers` share an id.
 * @see {@link endorse}, which does this first.
 */
export function prepare<T>(options: PrepareOptions<T>): OperatorFunction<EndorsementRequest<T>, Selection<T>> {
  checkNetwork(options);
  const { peers, policy = 'MAJORITY Endorsement', organizations, scheduler = asyncScheduler, onRefused } = options;

  return (requests$) =>
    new Observable((subscriber) => {
      const error = (cause: unknown): void => subscriber.error(cause);
      let seenOrganizations: readonly string[] = [];
      let roster: Roster | undefined;
      let defaultPolicy: Policy | string | undefined;
      let early: (() => void)[] = [];
      let nextId = 0;

      function admit(request: EndorsementRequest<T>, startedAt: number): void {
        if (!roster || defaultPolicy === undefined) {
          early.push(() => admit(request, startedAt));
          return;
        }
        const id = nextId++;
        let selection: Selection<T>;
        try {
          if (request.signal?.aborted) {
            throw new EndorsementError('cancelled', 'The request was cancelled', { cause: request.signal.reason });
          }
          const { policy, candidates } = roster.fieldFor(request, request.policy ?? defaultPolicy);
          selection = { id, request, policy, startedAt, candidates, chosen: NOBODY, round: 'first' };
        } catch (cause) {
          const latencyMs = scheduler.now() - startedAt;
          onRefused({ ok: false, id, request, latencyMs, asked: 0, error: toRefusal(cause) });
          return;
        }
        subscriber.next(selection);
      }

      function complete(): void {
        if (early.length > 0) {
          early.push(complete);
        } else {
          subscriber.complete();
        }
      }

      function follow<V>(name: string, input: V | Observable<V>, apply: (value: V) => void): void {
        if (!isObservable(input)) {
          apply(input);
          return;
        }
        let emitted = false;
        const next = (value: V): void => {
          emitted = true;
          try {
            apply(value);
          } catch (cause) {
            error(cause);
          }
          const waiting = early;
          early = [];
          waiting.forEach((resume) => resume());
        };
        const ended = (): void => {
          if (!emitted) {
            error(new Error(`The ${name} Observable completed without a value`));
          }
        };
        subscriber.add(input.subscribe({ next, error, complete: ended }));
      }

      follow('peers', peers, (current) => {
        checkPeers(current);
        seenOrganizations = [...new Set([...seenOrganizations, ...current.map(({ mspId }) => mspId)])];
        roster = new Roster(current, organizations ?? seenOrganizations);
      });
      follow('policy', policy, (current) => {
        defaultPolicy = current;
      });
      return requests$.subscribe({ next: (request) => admit(request, scheduler.now()), error, complete });
    });
}

export function checkNetwork({ peers, policy }: NetworkOptions): void {
  if (!isObservable(peers)) {
    checkPeers(peers);
  }
  if (typeof policy === 'string') {
    parsePolicy(policy);
  }
}

function toRefusal(cause: unknown): EndorsementError<never> {
  if (cause instanceof EndorsementError) {
    return cause as EndorsementError<never>;
  }
  return new EndorsementError('invalid', cause instanceof Error ? cause.message : String(cause), { cause });
}
