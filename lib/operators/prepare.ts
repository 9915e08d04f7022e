import {
  asyncScheduler,
  isObservable,
  Observable,
  type OperatorFunction,
  type SchedulerLike,
  Subscription,
} from 'rxjs';
import { anyPeers } from '../policy/evaluate/anyPeers';
import { parsePolicy } from '../policy/parse/parsePolicy';
import type { Policy } from '../policy/policy';
import { onAbort } from '../core/onAbort';
import { Admission } from '../core/admission';
import { messageOf } from '../core/messageOf';
import { EndorsementError } from '../core/endorsementError';
import type { Failure } from '../core/outcome';
import { checkPeers, type Peer } from '../core/peer';
import { withOrganizations } from '../core/plainPeer';
import { checkRequest, type EndorsementRequest } from '../core/request';
import { CandidateIndex } from './internal/candidateIndex';
import { traceOrder } from './internal/orderTrace';
import type { Selection } from '../core/selection';

/** Who can be asked, and whose signatures count. Requests wait for the first value of each Observable. */
export interface NetworkOptions {
  /** The peers, or an Observable of the whole list as peers join and leave. */
  readonly peers: readonly Peer[] | Observable<readonly Peer[]>;
  /**
   * For requests that bring none of their own. A number asks for that many of the peers, whatever their organisations.
   * Defaults to Fabric's default, `MAJORITY Endorsement`.
   */
  readonly policy?: Policy | string | number | Observable<Policy | string | number>;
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
  /** A request that arrives while this many wait for the first peers or policy is `busy`. Defaults to no limit. */
  readonly maxWaiting?: number;
}

/**
 * Numbers the requests and turns each into a selection with its policy and candidates, and nobody chosen yet.
 * A request that is malformed, already aborted or impossible for the known peers goes to `onRefused` instead.
 * If the first selection then meets a built-in operator that is out of place, a warning on the console names it.
 *
 * @throws if `policy` is text that does not parse or a number that is no count, or two `peers` share an id.
 * @see {@link endorse}, which does this first.
 */
export function prepare<T>(options: PrepareOptions<T>): OperatorFunction<EndorsementRequest<T>, Selection<T>> {
  checkNetwork(options);
  const { peers, policy = 'MAJORITY Endorsement', organizations, scheduler = asyncScheduler } = options;
  const { onRefused, maxWaiting = Infinity } = options;

  return (requests$) =>
    new Observable((subscriber) => {
      const error = (cause: unknown): void => subscriber.error(cause);
      let seenOrganizations: readonly string[] = [];
      let candidateIndex: CandidateIndex | undefined;
      let defaultPolicy: Policy | string | number | undefined;
      /** For each request that came before the first peers or policy, how to go on with it. */
      const waiting = new Set<() => void>();
      const waitingRoom = new Admission(maxWaiting);
      let sourceDone = false;
      let nextId = 0;
      let isFirst = true;

      function refuse(id: number, request: EndorsementRequest<T>, startedAt: number, cause: unknown): void {
        const latencyMs = scheduler.now() - startedAt;
        onRefused({ ok: false, id, request, latencyMs, asked: 0, error: toRefusal(cause) });
      }

      function admit(id: number, request: EndorsementRequest<T>, startedAt: number): void {
        let selection: Selection<T>;
        try {
          checkRequest(request);
          if (request.signal?.aborted) {
            throw new EndorsementError('cancelled', 'The request was cancelled', { cause: request.signal.reason });
          }
          if (!candidateIndex || defaultPolicy === undefined) {
            hold(id, request, startedAt);
            return;
          }
          const { policy, candidates } = candidateIndex.candidatesFor(request, request.policy ?? defaultPolicy);
          selection = {
            id,
            request,
            policy,
            startedAt,
            candidates,
            chosen: [],
            allowance: undefined,
            affordable: undefined,
            independence: undefined,
            heaviness: undefined,
            round: 'first',
          };
        } catch (cause) {
          refuse(id, request, startedAt, cause);
          return;
        }
        if (isFirst) {
          isFirst = false;
          traceOrder(selection, () => subscriber.next(selection));
        } else {
          subscriber.next(selection);
        }
      }

      function hold(id: number, request: EndorsementRequest<T>, startedAt: number): void {
        const refusal = waitingRoom.enter();
        if (refusal) {
          throw refusal;
        }
        const resume = (): void => {
          watch.unsubscribe();
          if (waiting.delete(resume)) {
            waitingRoom.leave();
            admit(id, request, startedAt);
            completeIfIdle();
          }
        };
        const watch = new Subscription();
        watch.add(request.signal && onAbort(request.signal, resume));
        subscriber.add(watch);
        waiting.add(resume);
      }

      function completeIfIdle(): void {
        if (sourceDone && waiting.size === 0) {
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
          [...waiting].forEach((resume) => resume());
        };
        const ended = (): void => {
          if (!emitted) {
            error(new Error(`The ${name} Observable completed without a value`));
          }
        };
        subscriber.add(input.subscribe({ next, error, complete: ended }));
      }

      follow('peers', peers, (given) => {
        const current = withOrganizations(given);
        checkPeers(current);
        seenOrganizations = [...new Set([...seenOrganizations, ...current.map(({ mspId }) => mspId)])];
        candidateIndex = new CandidateIndex(current, organizations ?? seenOrganizations);
      });
      follow('policy', policy, (current) => {
        defaultPolicy = current;
      });
      return requests$.subscribe({
        next: (request) => admit(nextId++, request, scheduler.now()),
        error,
        complete: () => {
          sourceDone = true;
          completeIfIdle();
        },
      });
    });
}

export function checkNetwork({ peers, policy }: NetworkOptions): void {
  if (!isObservable(peers)) {
    checkPeers(peers);
  }
  if (typeof policy === 'string') {
    parsePolicy(policy);
  } else if (typeof policy === 'number') {
    anyPeers(policy, []);
  }
}

function toRefusal(cause: unknown): EndorsementError<never> {
  if (cause instanceof EndorsementError) {
    return cause as EndorsementError<never>;
  }
  return new EndorsementError('invalid', messageOf(cause), { cause });
}
