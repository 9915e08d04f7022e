import { EventEmitter } from 'node:events';
import {
  type CallOptions,
  type ClientUnaryCall,
  type Metadata,
  type requestCallback,
  type ServiceError,
  status,
} from '@grpc/grpc-js';
import type { Observable, Subscription } from 'rxjs';
import { onAbort } from '../../core/onAbort';
import { MAX_TIMER_MS, MIN_TIMER_MS } from '../../core/timers';
import { calendarTime, type Clock } from '../clock';
import { StatusError, toServiceError } from '../wire/statusError';

export type Respond = (result: Buffer | ServiceError) => void;

/** The optional arguments of a gRPC call, told apart. */
export interface CallArguments {
  readonly metadata: Metadata | undefined;
  readonly options: CallOptions;
  readonly callback: requestCallback<unknown> | undefined;
}

export function sortArguments(rest: readonly unknown[]): CallArguments {
  // By its shape, since the caller's copy of grpc-js need not be ours.
  const isMetadata = (each: unknown): each is Metadata => typeof each === 'object' && each !== null && 'getMap' in each;
  const isOptions = (each: unknown): each is CallOptions => typeof each === 'object' && !isMetadata(each);
  return {
    metadata: rest.find(isMetadata),
    options: rest.find(isOptions) ?? {},
    callback: rest.find((each): each is requestCallback<unknown> => typeof each === 'function'),
  };
}

/** The answer of a call that has one, which is cancelled if the signal is aborted first. */
export function firstUnlessAborted<T>(call$: Observable<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const subscription = call$.subscribe({ next: resolve, error: reject });
    onAbort(signal, () => {
      subscription.unsubscribe();
      reject(toServiceError(signal.reason));
    });
  });
}

/** A unary call as its caller sees it. It calls back exactly once, and never before the caller has regained control. */
export class UnaryCall extends EventEmitter implements ClientUnaryCall {
  /** How long the call had until its deadline when it was made. */
  leftMs: number | undefined;
  readonly #aborter = new AbortController();
  #timer: Subscription | undefined;
  #isDue = (): boolean => false;
  #ended = false;

  constructor(
    private readonly deserialize: (bytes: Buffer) => unknown,
    private readonly callback: requestCallback<unknown>,
    private readonly turn: () => Promise<void>,
  ) {
    super();
  }

  /** Aborted, with a `ServiceError` as its reason, when the call ends early. */
  get signal(): AbortSignal {
    return this.#aborter.signal;
  }

  expireAt(deadline: CallOptions['deadline'], { scheduler }: Clock): void {
    const leftMs = Number(deadline ?? Infinity) - Number(calendarTime());
    this.leftMs = deadline === undefined || Number.isNaN(leftMs) ? undefined : leftMs;
    const dueAt = scheduler.now() + leftMs - MIN_TIMER_MS;
    this.#isDue = (): boolean => scheduler.now() >= dueAt;
    const expire = (): void => this.abort(deadlineError());
    if (leftMs <= 0) {
      expire();
    } else if (leftMs <= MAX_TIMER_MS) {
      this.#timer = scheduler.schedule(expire, leftMs);
    }
  }

  /** What the caller is told of a failure. A peer cancels a call at its deadline, which can come before our timer. */
  readonly errorFor = (failure: unknown): ServiceError => (this.#isDue() ? deadlineError() : toServiceError(failure));

  readonly respond: Respond = (result) => {
    if (this.#ended) {
      return;
    }
    this.#ended = true;
    this.#timer?.unsubscribe();
    const [error, response] = this.#read(result);
    void this.turn().then(() => this.callback(error, response));
  };

  abort(error: ServiceError): void {
    if (!this.#ended) {
      this.respond(error);
      this.#aborter.abort(error);
    }
  }

  cancel(): void {
    this.abort(new StatusError(status.CANCELLED, 'Cancelled on client'));
  }

  getPeer(): string {
    return 'unknown';
  }

  getAuthContext(): null {
    return null;
  }

  #read(result: Buffer | ServiceError): [ServiceError | null, unknown?] {
    try {
      return result instanceof Error ? [result] : [null, this.deserialize(result)];
    } catch (error) {
      return [new StatusError(status.INTERNAL, `Response message parsing error: ${toServiceError(error).details}`)];
    }
  }
}

function deadlineError(): StatusError {
  return new StatusError(status.DEADLINE_EXCEEDED, 'Deadline exceeded');
}
