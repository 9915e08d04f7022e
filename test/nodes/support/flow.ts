import { inspect } from 'node:util';
import { Runtime } from './runtime';
import { until } from './time';

const [ERROR_LEVEL, WARNING_LEVEL] = [20, 30];

export type Definition = { id: string; type: string; wires?: string[][]; [setting: string]: unknown };

/** One of this package's nodes. It uses the network `net` unless told otherwise. */
export function node(kind: string, id: string, settings: object = {}, ...wires: (string | string[])[]): Definition {
  return { id, type: `rx-endorse-${kind}`, network: 'net', ...settings, wires: wires.map((to) => [to].flat()) };
}

export function network(settings: object = {}): Definition {
  return { id: 'net', type: 'rx-endorse-network', ...settings };
}

/** A network whose peers `peer1`, `peer2`, … answer after these times, all but exactly. */
export function peersAfter(roundTripsMs: number[], settings: object = {}): Definition {
  const customPeers = roundTripsMs.map((ms) => ({ delayMs: ms / 2, meanMs: 0.001 }));
  return network({ preset: 'custom', customPeers, ...settings });
}

export function functionNode(id: string, func: string, ...to: string[]): Definition {
  return { id, type: 'function', func, outputs: 1, wires: [to] };
}

/**
 * A deployed flow and all that comes of it. A wire to an id that no node has ends in a sink of that name, and what
 * reaches Catch arrives at `caught`.
 */
export class Flow {
  readonly #arrived = new Map<string, any[]>();
  readonly #statuses = new Map<string, any[]>();
  /** Each call of `done`, by any node. */
  readonly completions: { id: string; msg: any; error: any }[] = [];
  readonly #onSink = (id: string, msg: object) => this.at(id).push(msg);
  readonly #onStatus = ({ id, status }: any) => status && this.statuses(id).push(status);

  constructor(readonly runtime: Runtime) {
    runtime.log.length = 0;
    runtime.RED.events.on('sink', this.#onSink).on('node-status', this.#onStatus);
    runtime.RED.hooks.add('onComplete.flow', ({ node, msg, error }: any) => {
      this.completions.push({ id: node.id, msg, error });
    });
  }

  deploy(nodes: Definition[], deploymentType = 'full'): Promise<void> {
    const all = [...nodes, { id: 'catch', type: 'catch', wires: [['caught']] }];
    const targets = new Set(all.flatMap(({ wires = [] }) => wires.flat()));
    const sinks = [...targets].filter((id) => !all.some((each) => each.id === id));
    // Node-RED takes whatever has no position for a config node.
    const placed = [...all, ...sinks.map((id) => ({ id, type: 'sink', wires: [] }))].map((each) =>
      each.wires ? { z: 'tab', x: 1, y: 1, ...each } : each,
    );
    return this.runtime.deploy([{ id: 'tab', type: 'tab' }, ...placed], deploymentType);
  }

  send(id: string, msg: object = {}): void {
    this.runtime.RED.nodes.getNode(id).receive(msg);
  }

  at(sink: string): any[] {
    return listIn(this.#arrived, sink);
  }

  /** Waits for so many messages at a sink, and removes them. */
  async take(sink: string, count: number): Promise<any[]> {
    await until(`${count} at ${sink}`, () => this.at(sink).length >= count).catch((cause: Error) => {
      const seen = Object.fromEntries([...this.#arrived].map(([id, all]) => [id, [all.length, all.at(-1)]]));
      throw new Error(`${cause.message}. Seen: ${inspect({ seen, errors: this.errors() }, { depth: 6 })}`);
    });
    return this.at(sink).splice(0, count);
  }

  /** Sends a message, and waits for the next at a sink. */
  async ask(id: string, msg: object, sink: string): Promise<any> {
    this.send(id, msg);
    return (await this.take(sink, 1))[0];
  }

  statuses(id: string): any[] {
    return listIn(this.#statuses, id);
  }

  status(id: string, text: RegExp): Promise<any> {
    return until(`the status ${text} of ${id}`, () => this.statuses(id).findLast((each) => text.test(each.text ?? '')));
  }

  errors(): string[] {
    return this.runtime.log.filter(({ level }) => level <= ERROR_LEVEL).map(({ msg }) => String(msg));
  }

  warnings(): string[] {
    return this.runtime.log.filter(({ level }) => level === WARNING_LEVEL).map(({ msg }) => String(msg));
  }

  /** Everything that was logged or shown as a status, in full depth. */
  told(): string {
    return inspect([this.runtime.log, this.#statuses], { depth: 12, maxArrayLength: null, maxStringLength: null });
  }

  async live(): Promise<any> {
    return (await this.runtime.admin('rx-endorse/networks')).json.networks[0];
  }

  async close(): Promise<void> {
    await this.runtime.deploy([]);
    this.runtime.RED.events.off('sink', this.#onSink).off('node-status', this.#onStatus);
    this.runtime.RED.hooks.remove('*.flow');
  }
}

function listIn(lists: Map<string, any[]>, id: string): any[] {
  return lists.get(id) ?? lists.set(id, []).get(id)!;
}
