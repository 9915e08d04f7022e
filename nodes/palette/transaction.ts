import type { Endorsement, TransactionData } from '../contract/messages';
import type { TransactionSettings } from '../contract/settings';
import { payloadReader, toArguments, toTransientData } from '../fabric/payloads';
import type { Order } from '../fabric/transact';
import { fabricOf } from '../network/networkNode';
import type { Start } from '../runtime/define';
import { stopped$ } from '../runtime/deploys';
import { DEFAULT_MAX_IN_FLIGHT, type Message } from '../runtime/inbox';
import { orThrow } from '../runtime/nodeError';
import { Outcomes } from '../runtime/outcomes';
import { typedInput } from '../runtime/typedInput';
import { isBlank, readChoice, readNames, readText, required } from '../runtime/values';

export const transactionNode: Start<TransactionSettings> = (host) => {
  const { node, settings, scope } = host;
  const { network, activity } = fabricOf(host);
  const action = readChoice('The action', settings.action, ['submit', 'evaluate']) ?? 'submit';
  const { timeoutMs = 60_000, attempts = 1 } = settings;
  const stop = new AbortController();
  scope.add(() => stop.abort());
  const toPayload = payloadReader(host);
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
  const outcomes = new Outcomes(host, activity, network.strategy, () => network.connected());

  async function transientDataOf(msg: Message): Promise<Order['transientData']> {
    const data = toTransientData(await fields.transient(msg));
    // The chaincode would run all the same, and might write an empty value.
    return hasTransientData
      ? required(`The transient data in ${settings.transientType ?? 'msg'}.${settings.transient ?? ''}`, data)
      : undefined;
  }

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
      transientData: await transientDataOf(msg),
      endorsingOrganizations: readNames('The organisations', await fields.organizations(msg)),
      // So that Catch has the id, should this node be stopped while the transaction is on its way.
      onAttempt: (transactionId) => (msg.transaction = { transactionId, endorsers: [] } satisfies TransactionData),
      signal: stop.signal,
    };
  }

  async function run(msg: Message, onSubmit: (transactionId: string) => void): Promise<Endorsement> {
    const order = { ...(await orderOf(msg)), onSubmit };
    const { transactor } = orThrow(await network.session());
    const { transaction, result, latencyMs, asked } = await transactor.run(order);
    const { endorsers, error } = transaction;
    const { payload, ...rounding } = result ? toPayload(result) : { payload: msg.payload };
    msg.transaction = { ...transaction, ...rounding };
    if (result) {
      msg.payload = payload;
    }
    const labels = { source: outcomes.sourceFor(), strategy: network.strategy };
    return { ok: !error, ...labels, latencyMs, asked, endorsers, ...(error && { error }) };
  }

  return {
    maxInFlight: settings.maxInFlight ?? DEFAULT_MAX_IN_FLIGHT,
    async input(msg, _send, keep) {
      let submitted: string | undefined;
      const watch = stopped$.subscribe(
        () => submitted && node.warn(`Transaction ${submitted} may or may not be committed: the flows were stopped`),
      );
      // Once it may have been ordered, no deploy can cancel it.
      const onSubmit = (transactionId: string): void => {
        submitted = transactionId;
        keep();
      };
      const endorsement = await outcomes.track(run(msg, onSubmit)).finally(() => watch.unsubscribe());
      msg.endorsement = endorsement;
      const { error } = endorsement;
      return {
        // The editor's debug pane shows an uncaught error's cause, and a peer's words may quote transient data.
        problem: error && hasTransientData ? { ...error, peers: [] } : error,
        ifUnheard:
          submitted && `After this node was removed: ${error?.message ?? `Transaction ${submitted} is committed`}`,
      };
    },
  };
};
