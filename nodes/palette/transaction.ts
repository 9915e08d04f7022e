import type { Endorsement, TransactionData } from '../contract/messages';
import type { TransactionSettings } from '../contract/settings';
import { payloadReader, toArguments, toTransientData } from '../fabric/payloads';
import type { Order } from '../fabric/transact';
import { fabricOf } from '../network/networkNode';
import type { Start } from '../runtime/define';
import type { Message } from '../runtime/inbox';
import { orThrow } from '../runtime/nodeError';
import { conclude } from '../runtime/outputs';
import { maxInFlightOf } from '../runtime/requests';
import { LatencyStatus, showReadiness } from '../runtime/status';
import { typedInput } from '../runtime/typedInput';
import { COUNT, DURATION, isBlank, readChoice, readNames, readNumber, readText, required } from '../runtime/values';

export const transactionNode: Start<TransactionSettings> = (host) => {
  const { node, settings, scope } = host;
  const { network, activity } = fabricOf(host);
  const action = readChoice('The action', settings.action, ['submit', 'evaluate']) ?? 'submit';
  const timeoutMs = readNumber('The timeout', settings.timeoutMs, DURATION) ?? 60_000;
  const attempts = readNumber('The number of attempts', settings.attempts, COUNT) ?? 1;
  const stop = new AbortController();
  scope.add(() => stop.abort());
  const toPayload = payloadReader(settings.output);
  const labels = { source: node.name || network.strategy, strategy: network.strategy };
  const status = new LatencyStatus(host);
  const fields = {
    channel: typedInput(host, 'channel'),
    contract: typedInput(host, 'contract'),
    function: typedInput(host, 'function'),
    arguments: typedInput(host, 'arguments', 'msg'),
    transient: typedInput(host, 'transient', 'msg'),
    organizations: typedInput(host, 'organizations'),
  };
  const takesPayload = isBlank(settings.arguments) && settings.argumentsType !== 'none';
  const hasTransientData = !isBlank(settings.transient) && settings.transientType !== 'none';
  readChoice('The type of transient data', settings.transientType, ['none', 'msg', 'flow', 'global', 'env']);

  async function orderOf(msg: Message): Promise<Order> {
    const text = async (name: 'channel' | 'contract' | 'function', fallback?: string): Promise<string> =>
      required(`The ${name}`, readText(`The ${name}`, await fields[name](msg)) ?? fallback);
    return {
      action,
      timeoutMs,
      attempts,
      channel: await text('channel', network.channel),
      chaincode: await text('contract', network.contract),
      function: await text('function'),
      arguments: toArguments(takesPayload ? msg.payload : await fields.arguments(msg)),
      transientData: toTransientData(await fields.transient(msg)),
      endorsingOrganizations: readNames('The organisations', await fields.organizations(msg)),
      // So that Catch has the id, should this node be stopped while the transaction is on its way.
      onAttempt: (transactionId) => (msg.transaction = { transactionId, endorsers: [] } satisfies TransactionData),
      signal: stop.signal,
    };
  }

  async function run(msg: Message): Promise<Endorsement> {
    const order = await orderOf(msg);
    const { transactor } = orThrow(await network.session());
    const { transaction, result, latencyMs, asked } = await transactor.run(order);
    const { endorsers, error } = transaction;
    msg.transaction = transaction;
    if (result) {
      msg.payload = toPayload(result);
    }
    return { ok: !error, ...labels, latencyMs, asked, endorsers, ...(error && { error }) };
  }

  showReadiness(host, network.connected());
  return {
    maxInFlight: maxInFlightOf(settings),
    async input(msg, send) {
      const endorsement = await status.track(run(msg));
      activity.record(endorsement);
      msg.endorsement = endorsement;
      // The editor's debug pane shows an uncaught error's cause, and a peer's words may quote transient data.
      const { error } = endorsement;
      conclude(node, msg, send, error && hasTransientData ? { ...error, peers: [] } : error);
    },
  };
};
