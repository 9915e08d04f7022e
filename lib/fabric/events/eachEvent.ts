import type { ChaincodeEvent } from '@hyperledger/fabric-gateway';
import { BehaviorSubject, concatMap, defer, finalize, from, map, type Observable, of, tap } from 'rxjs';
import { InputError } from '../../input/inputError';
import type { ClientState } from '../state/clientState';
import type { EventsRequest } from '../wire/eventStream';
import { Listener } from './listener';
import type { ChaincodeEventsOptions } from './options';

/** A chaincode's events, one by one. Each subscription has a listener of its own. */
export function eachEvent(
  client: ClientState,
  { channel, chaincode }: Pick<EventsRequest, 'channel' | 'chaincode'>,
  { startBlock, checkpoint, handle, credentials, interceptors, onStatus = () => undefined }: ChaincodeEventsOptions,
): Observable<ChaincodeEvent> {
  const identity = client.settings.signing?.identity;
  if (!identity) {
    throw new InputError('a signer is needed to listen to events');
  }
  checkName('channel', channel);
  checkName('chaincode', chaincode);
  if (checkpoint && typeof checkpoint.getBlockNumber !== 'function') {
    throw new InputError('checkpoint must have getBlockNumber and getTransactionId; a file checkpointer needs await');
  }
  const firstBlock = toBlockNumber('startBlock', startBlock);
  const handled = (event: ChaincodeEvent): Observable<ChaincodeEvent> =>
    handle ? from(Promise.resolve(handle(event))).pipe(map(() => event)) : of(event);

  return defer(() => {
    const savedBlock = toBlockNumber("the checkpoint's block number", checkpoint?.getBlockNumber());
    const savedId = checkpoint?.getTransactionId();
    if (savedId && savedBlock === undefined) {
      throw new InputError('the checkpoint names a transaction, but not its block');
    }
    // Left to the peer, this would skip every event for good if that transaction had none.
    const unseen = (events: readonly ChaincodeEvent[]): readonly ChaincodeEvent[] =>
      events.slice(events.findIndex(({ transactionId }) => transactionId === savedId) + 1);

    const backlog$ = new BehaviorSubject(0);
    const count = (blocks: number): void => backlog$.next(backlog$.value + blocks);
    const source = { channel, chaincode, identity, startBlock: savedBlock ?? firstBlock };
    return new Listener(
      client,
      source,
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

function checkName(what: string, name: unknown): void {
  if (typeof name !== 'string' || name === '') {
    throw new InputError(`the name of a ${what} is needed to listen to events`);
  }
}

function toBlockNumber(what: string, value: bigint | number | undefined): number | undefined {
  const number = typeof value === 'bigint' ? Number(value) : value;
  if (number !== undefined && !(Number.isSafeInteger(number) && number >= 0)) {
    throw new InputError(`${what} must be a whole number from 0 to ${Number.MAX_SAFE_INTEGER}, not ${String(value)}`);
  }
  return number;
}
