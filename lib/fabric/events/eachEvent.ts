import { BehaviorSubject, concatMap, defer, finalize, from, map, type Observable, of, tap } from 'rxjs';
import { InputError } from '../../input/inputError';
import type { ClientState } from '../state/clientState';
import type { Feed } from './feeds';
import { Listener } from './listener';
import type { EventsOptions } from './options';

/** A feed's events, one by one. Each subscription has a listener of its own. */
export function eachEvent<T>(
  client: ClientState,
  feed: Feed<T>,
  { startBlock, checkpoint, handle, credentials, interceptors, onStatus = () => undefined }: EventsOptions<T>,
): Observable<T> {
  if (!client.settings.signing) {
    throw new InputError('a signer is needed to listen to events');
  }
  if (checkpoint && typeof checkpoint.getBlockNumber !== 'function') {
    throw new InputError('checkpoint must have getBlockNumber and getTransactionId; a file checkpointer needs await');
  }
  const firstBlock = toBlockNumber('startBlock', startBlock);
  const handled = (event: T): Observable<T> =>
    handle ? from(Promise.resolve(handle(event))).pipe(map(() => event)) : of(event);

  return defer(() => {
    const savedBlock = toBlockNumber("the checkpoint's block number", checkpoint?.getBlockNumber());
    const savedId = checkpoint?.getTransactionId();
    if (savedId && savedBlock === undefined) {
      throw new InputError('the checkpoint names a transaction, but not its block');
    }
    // Left to the peer, this would skip every event for good if that transaction had none.
    const unseen = (events: readonly T[]): readonly T[] =>
      events.slice(events.findIndex((event) => savedId && feed.transactionOf?.(event) === savedId) + 1);

    const backlog$ = new BehaviorSubject(0);
    const count = (blocks: number): void => backlog$.next(backlog$.value + blocks);
    return new Listener(
      client,
      feed,
      savedBlock ?? firstBlock,
      { credentials, interceptors },
      backlog$.pipe(map(Boolean)),
      onStatus,
    ).blocks$.pipe(
      tap(() => count(1)),
      concatMap((events) =>
        from(unseen(events)).pipe(
          concatMap(handled),
          finalize(() => count(-1)),
        ),
      ),
    );
  });
}

function toBlockNumber(what: string, value: bigint | number | undefined): number | undefined {
  const number = typeof value === 'bigint' ? Number(value) : value;
  if (number !== undefined && !(Number.isSafeInteger(number) && number >= 0)) {
    throw new InputError(`${what} must be a whole number from 0 to ${Number.MAX_SAFE_INTEGER}, not ${String(value)}`);
  }
  return number;
}
