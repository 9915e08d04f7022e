import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { ChaincodeEvent, Checkpoint } from '@hyperledger/fabric-gateway';
import type { Node } from 'node-red';
import { defer, type Observable, retry, switchAll, timer } from 'rxjs';
import type { ChaincodeEventsStatus } from '../../lib/fabric/index';
import type { EventData } from '../contract/messages';
import type { EventsSettings } from '../contract/settings';
import { CheckpointFile, type Position, type Subject } from '../fabric/checkpointFile';
import { payloadReader } from '../fabric/payloads';
import { fabricOf } from '../network/networkNode';
import type { Host, Start } from '../runtime/define';
import { betweenDeploys } from '../runtime/deploys';
import { messageOf } from '../messageOf';
import { isProblem, orThrow } from '../runtime/nodeError';
import { readFlag, readText, required } from '../runtime/values';

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 10_000;
const LISTENING = { fill: 'green', shape: 'dot', text: 'listening' } as const;
const DOUBTS = {
  contract: {
    text: 'unknown contract',
    warning: 'No peer of the channel has this contract, so no event will come yet',
  },
  place: {
    text: 'no checkpoint yet',
    warning: "No peer tells the ledger's height, so a restart before the first event can miss some. Set From block",
  },
};

export const eventsNode: Start<EventsSettings> = (host) => {
  const { RED, node, settings, scope } = host;
  const { network } = fabricOf(host);
  const channel = required('The channel', readText('The channel', settings.channel) ?? network.channel);
  const contract = required('The contract', readText('The contract', settings.contract) ?? network.contract);
  const startBlock = settings.startBlock ?? null;
  const wanted = readText('The event name', settings.eventName);
  const toPayload = payloadReader(host);
  const file = checkpointOf(host, { channel, contract, startBlock });
  let position: Position | undefined;
  const checkpoint: Checkpoint = {
    getBlockNumber: () => position && BigInt(position.blockNumber),
    getTransactionId: () => position?.transactionId,
  };
  let told: string | undefined;
  let latest: ChaincodeEventsStatus | undefined;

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

  /** Says "listening" only once the place to go on from is on disk, and only of a contract that some peer has. */
  async function showListening(status: ChaincodeEventsStatus): Promise<void> {
    await file?.flush();
    const session = await network.session();
    const { problems = [] } = isProblem(session) ? {} : await session.client.health(channel, contract);
    if (scope.closed || latest !== status) {
      return;
    }
    const doubt = problems.includes(`no peer has chaincode ${contract}`)
      ? DOUBTS.contract
      : file && !position && DOUBTS.place;
    node.status(doubt ? { fill: 'yellow', shape: 'ring', text: doubt.text } : LISTENING);
    if (doubt) {
      node.warn(doubt.warning);
    }
  }

  function onStatus(status: ChaincodeEventsStatus): void {
    latest = status;
    if (status.type === 'waiting') {
      showFailure(status.error);
    } else if (status.type === 'listening') {
      told = undefined;
      void showListening(status);
    } else if (!position && status.startBlock !== undefined) {
      // So that a restart before the first event misses nothing either.
      advance({ blockNumber: Number(status.startBlock) });
    } else if (position && position.blockNumber > Math.max(Number(status.height ?? Infinity), startBlock ?? 0)) {
      const advice = file ? `; if the ledger is a new one, delete ${file.path}` : '';
      node.warn(`Waiting for block ${position.blockNumber} of a ledger that has ${status.height}${advice}`);
    }
  }

  async function handle({ eventName, transactionId, blockNumber, payload }: ChaincodeEvent): Promise<void> {
    if (latest) {
      latest = undefined;
      node.status(LISTENING);
    }
    if (wanted !== undefined && wanted !== eventName) {
      return;
    }
    const isRunning = (id: string): boolean => Boolean(RED.nodes.getNode(id));
    let receivers: string[];
    do {
      await new Promise<void>(betweenDeploys);
      if (scope.closed) {
        return;
      }
      const { payload: content, ...rounding } = toPayload(payload);
      const event: EventData = {
        channel,
        contract,
        eventName,
        transactionId,
        blockNumber: Number(blockNumber),
        ...rounding,
      };
      receivers = (node as Node & { wires: string[][] }).wires.flat().filter(isRunning);
      node.send({ topic: eventName, payload: content, event });
      // The next node has the message after one turn, unless a deploy stops it first. This also paces a replay.
      await setImmediate();
    } while (!receivers.every(isRunning));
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
