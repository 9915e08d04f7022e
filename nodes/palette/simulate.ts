import { availableParallelism } from 'node:os';
import { parseScenario, type SavedResults, type Scenario, simulate } from '../../lib/sim/index';
import type { SimulateSettings } from '../contract/settings';
import type { Host, Start } from '../runtime/define';
import type { Message } from '../runtime/inbox';
import { NodeError } from '../runtime/nodeError';
import { savedScenario, scenarioTypeOf, withOwnNames } from '../runtime/scenarios';
import { ownStrategies } from '../runtime/strategies';
import { typedInput } from '../runtime/typedInput';
import { isBlank, isRecord } from '../runtime/values';

const MAX_WAITING = 100;

export const simulateNode: Start<SimulateSettings> = (host) => {
  const { node, scope } = host;
  const scenarioFor = scenarioReader(host);
  // One core stays free for the flows.
  const workers = Math.max(1, availableParallelism() - 1);
  let cancel = new AbortController();
  let queue: Promise<unknown> = Promise.resolve();
  let waiting = 0;
  scope.add(() => cancel.abort());

  async function run(msg: Message, signal: AbortSignal): Promise<SavedResults> {
    signal.throwIfAborted();
    let shown = '';
    const onProgress = ({ fraction }: { readonly fraction: number }): void => {
      const text = `running ${Math.floor(100 * fraction)}%`;
      if (text !== shown && !signal.aborted) {
        node.status({ fill: 'blue', shape: 'dot', text: (shown = text) });
      }
    };
    try {
      const scenario = await scenarioFor(msg);
      // `simulate` would run them all, listed or not.
      const listed = Object.entries(ownStrategies()).filter(([name]) => scenario.strategies.includes(name));
      const results = await simulate(scenario, { strategies: Object.fromEntries(listed), workers, signal, onProgress });
      signal.throwIfAborted();
      node.status({ fill: 'green', shape: 'dot', text: 'done' });
      return results;
    } catch (cause) {
      signal.throwIfAborted();
      node.status({ fill: 'red', shape: 'ring', text: 'failed' });
      throw cause;
    }
  }

  function reset(): void {
    cancel.abort(new NodeError('cancelled', 'The simulation was cancelled'));
    cancel = new AbortController();
    node.status(waiting > 0 ? { fill: 'grey', shape: 'ring', text: 'cancelled' } : {});
  }

  return {
    async input(msg) {
      if (msg.reset !== undefined) {
        reset();
        return undefined;
      }
      // Not the inbox's limit, which would turn a reset away too.
      if (waiting >= MAX_WAITING) {
        throw new NodeError('busy', `Too many simulations waiting: the limit is ${MAX_WAITING}`);
      }
      const { signal } = cancel;
      waiting++;
      const results = queue.then(() => run(msg, signal)).finally(() => waiting--);
      queue = results.catch(() => undefined);
      msg.payload = await results;
      return {};
    },
    flush: () => queue.then(() => undefined),
  };
};

function scenarioReader(host: Host<SimulateSettings>): (msg: Message) => Promise<Scenario> {
  const { RED, settings } = host;
  const type = scenarioTypeOf(settings);
  // Whoever can send a message is not thereby allowed to read this machine's files.
  const noFiles = { ...withOwnNames(), readFiles: false };
  const field = typedInput(host, 'scenario');

  async function read(msg: Message): Promise<Scenario> {
    const saved = await savedScenario(RED, settings);
    if (saved) {
      return saved;
    }
    const source = await field(msg);
    if (typeof source !== 'string' && !isRecord(source) && !Buffer.isBuffer(source)) {
      throw new TypeError(`${type}.${settings.scenario ?? ''} must be a scenario: an object, or YAML or JSON text`);
    }
    return parseScenario(source, noFiles);
  }

  return async (msg) => {
    const { overrides } = msg;
    if (!isBlank(overrides) && !isRecord(overrides)) {
      throw new TypeError('msg.overrides must be an object, such as { "load": 0.9 }');
    }
    const scenario = await read(msg);
    return isRecord(overrides) ? parseScenario(scenario, { ...noFiles, overrides }) : scenario;
  };
}
