import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { ChaincodeEvent, Checkpoint } from '@hyperledger/fabric-gateway';
import { defer, type Observable, retry, switchAll, timer } from 'rxjs';
import type { ChaincodeEventsStatus } from '../../lib/fabric/index';
import type { EventData } from '../contract/messages';
import type { EventsSettings } from '../contract/settings';
import { CheckpointFile, type Position, type Subject } from '../fabric/checkpointFile';
import { payloadReader } from '../fabric/payloads';
import { fabricOf } from '../network/networkNode';
import type { Host, Start } from '../runtime/define';
import { messageOf } from '../messageOf';
import { orThrow } from '../runtime/nodeError';
import { readFlag, readNumber, readText, required } from '../runtime/values';

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 10_000;

export const eventsNode: Start<EventsSettings> = (host) => {
  const { node, settings, scope } = host;
  const { network } = fabricOf(host);
  const channel = required('The channel', readText('The channel', settings.channel) ?? network.channel);
  const contract = required('The contract', readText('The contract', settings.contract) ?? network.contract);
  const startBlock = readNumber('The start block', settings.startBlock, { min: 0, whole: true }) ?? null;
  const wanted = readText('The event name', settings.eventName);
  const toPayload = payloadReader(settings.output);
  const file = checkpointOf(host, { channel, contract, startBlock });
  let position: Position | undefined;
  const checkpoint: Checkpoint = {
    getBlockNumber: () => position && BigInt(position.blockNumber),
    getTransactionId: () => position?.transactionId,
  };
  let told: string | undefined;

  function advance(to: Position): void {
    position = to;
    file?.save(to);
  }

  function showFailure(cause: unknown): void {
    const message = messageOf(cause);
    node.status({ fill: 'red', shape: 'ring', text: 'not connected' });
    // The network node logs its own problems.
    if (message !== told && message !== network.problem) {
      node.error((told = message), {});
    }
  }

  function onStatus(status: ChaincodeEventsStatus): void {
    if (status.type === 'waiting') {
      showFailure(status.error);
    } else if (status.type === 'listening') {
      told = undefined;
      node.status({ fill: 'green', shape: 'dot', text: 'listening' });
    } else if (!position && status.startBlock !== undefined) {
      // So that a restart before the first event misses nothing either.
      advance({ blockNumber: Number(status.startBlock) });
    } else if (position && position.blockNumber > Math.max(Number(status.height ?? Infinity), startBlock ?? 0)) {
      const advice = file ? `; if the ledger is a new one, delete ${file.path}` : '';
      node.warn(`Waiting for block ${position.blockNumber} of a ledger that has ${status.height}${advice}`);
    }
  }

  async function handle({ eventName, transactionId, blockNumber, payload }: ChaincodeEvent): Promise<void> {
    if (wanted === undefined || wanted === eventName) {
      const event: EventData = { channel, contract, eventName, transactionId, blockNumber: Number(blockNumber) };
      node.send({ topic: eventName, payload: toPayload(payload), event });
      // The next node has the message after one turn. Only then is it safe to pass it, and a replay is paced.
      await setImmediate();
    }
  }

  async function open(): Promise<Observable<ChaincodeEvent>> {
    const session = orThrow(await network.session());
    position ??= await file?.read();
    return session.events(channel, contract, { startBlock: startBlock ?? undefined, checkpoint, handle, onStatus });
  }

  /** The client gives up on what only a person can mend, such as a file or a right. A flow outlasts that. */
  function tryAgain(cause: unknown, count: number): Observable<unknown> {
    showFailure(cause);
    return timer(Math.min(FIRST_RETRY_MS * 2 ** (count - 1), LAST_RETRY_MS));
  }

  node.status({ fill: 'yellow', shape: 'ring', text: 'connecting' });
  scope.add(
    defer(open)
      .pipe(switchAll(), retry({ delay: tryAgain, resetOnSuccess: true }))
      .subscribe(({ blockNumber, transactionId }) => advance({ blockNumber: Number(blockNumber), transactionId })),
  );
  return { flush: async () => file?.flush() };
};

/** The file outlives the node, which Node-RED calls removed also when it is only disabled. */
function checkpointOf({ RED, node, settings }: Host<EventsSettings>, subject: Subject): CheckpointFile | undefined {
  if (readFlag('The checkpoint', settings.checkpoint) === false) {
    return undefined;
  }
  const folder = required("Node-RED's userDir, where checkpoints are kept,", RED.settings.userDir);
  const path = join(folder, 'rx-endorse', 'checkpoints', `${encodeURIComponent(node.id)}.json`);
  return new CheckpointFile(path, subject, (cause) => node.error(`No checkpoint was saved: ${messageOf(cause)}`, {}));
}
