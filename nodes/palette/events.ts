import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import type { EventData } from '../contract/messages';
import type { EventsSettings } from '../contract/settings';
import { CheckpointFile, type Position, type Subject } from '../fabric/checkpointFile';
import { payloadReader } from '../fabric/payloads';
import type { Session } from '../fabric/session';
import { fabricOf } from '../network/networkNode';
import type { Host, Start } from '../runtime/define';
import { messageOf } from '../messageOf';
import { isProblem } from '../runtime/nodeError';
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
  const stopping = new AbortController();
  const { signal } = stopping;
  let position: Position | undefined;
  let told: string | undefined;
  scope.add(() => stopping.abort());

  function advance(to: Position): void {
    position = to;
    file?.save(to);
  }

  function showListening(): void {
    told = undefined;
    node.status({ fill: 'green', shape: 'dot', text: 'listening' });
  }

  /** Notes where the ledger ends, so that a restart before the first event misses nothing either. */
  async function findPosition(session: Session): Promise<boolean> {
    position ??= (await file?.read()) ?? (startBlock === null ? undefined : { blockNumber: startBlock });
    // Events need no right to query the ledger, so a refusal here is not final.
    const height = await session.height(channel).catch(() => undefined);
    signal.throwIfAborted();
    if (height !== undefined && !position) {
      advance({ blockNumber: height });
    } else if (height !== undefined && position && position.blockNumber > Math.max(height, startBlock ?? 0)) {
      const advice = file ? `; if the ledger is a new one, delete ${file.path}` : '';
      node.warn(`Waiting for block ${position.blockNumber} of a ledger that has ${height}${advice}`);
    }
    return height !== undefined;
  }

  async function listen(session: Session): Promise<void> {
    let confirmed = await findPosition(session);
    if (confirmed) {
      showListening();
    }
    for await (const { eventName, transactionId, payload, ...rest } of session.events(
      { channel, contract },
      position,
      signal,
    )) {
      signal.throwIfAborted();
      if (!confirmed) {
        confirmed = true;
        showListening();
      }
      const blockNumber = Number(rest.blockNumber);
      if (wanted === undefined || wanted === eventName) {
        const event: EventData = { channel, contract, eventName, transactionId, blockNumber };
        node.send({ topic: eventName, payload: toPayload(payload), event });
        // The next node has the message after one turn. Only then is it safe to pass it, and a replay is paced.
        await setImmediate(undefined, { signal });
      }
      advance({ blockNumber, transactionId });
    }
  }

  async function keepListening(): Promise<void> {
    node.status({ fill: 'yellow', shape: 'ring', text: 'connecting' });
    for (let retryMs = FIRST_RETRY_MS; ; retryMs = Math.min(2 * retryMs, LAST_RETRY_MS)) {
      const startedAt = performance.now();
      const session = await network.session();
      // The network node logs its own problems.
      const failure = isProblem(session) ? undefined : await listen(session).then(() => undefined, messageOf);
      signal.throwIfAborted();
      node.status({ fill: 'red', shape: 'ring', text: 'not connected' });
      if (failure !== undefined && failure !== told) {
        node.error((told = failure), {});
      }
      if (performance.now() - startedAt > LAST_RETRY_MS) {
        retryMs = FIRST_RETRY_MS;
      }
      await setTimeout(retryMs, undefined, { signal });
    }
  }

  keepListening().catch((cause: unknown) => signal.aborted || node.error(messageOf(cause)));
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
