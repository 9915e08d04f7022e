import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { type Definition, type Flow, until } from './flow';

const REDEPLOYS = 100;

/** Watches the timers that this package and its libraries set, the unreferenced ones too. */
function watchTimers(): { live: () => string[]; stop: () => void } {
  const { setTimeout, setInterval } = globalThis;
  const origins = new Map<any, Error>();
  const spy =
    (real: any) =>
    (...args: unknown[]) => {
      const timer = real(...args);
      origins.set(timer, new Error());
      return timer;
    };
  Object.assign(globalThis, { setTimeout: spy(setTimeout), setInterval: spy(setInterval) });
  return {
    live: () =>
      [...origins]
        .filter(([timer]) => !timer._destroyed)
        .map(([, { stack = '' }]) => stack.split('\n')[2] ?? '')
        .filter((caller) => /rxjs|grpc-js|\.ts:/.test(caller)),
    stop: () => Object.assign(globalThis, { setTimeout, setInterval }),
  };
}

function census({ runtime: { RED } }: Flow): object {
  const listeners = (emitter: NodeJS.EventEmitter) =>
    emitter.eventNames().reduce((sum: number, name) => sum + emitter.listenerCount(name), 0);
  const count = (kind: string) => process.getActiveResourcesInfo().filter((each) => each === kind).length;
  return { events: listeners(RED.events), process: listeners(process), immediates: count('Immediate') };
}

/**
 * Deploys a flow a hundred times, calling `busy` to get work in flight before each next deploy, and expects timers and
 * listeners to be as before.
 */
export async function expectCleanRedeploys(
  flow: Flow,
  nodes: Definition[],
  busy: () => Promise<unknown>,
): Promise<void> {
  await flow.deploy([]);
  await setTimeout(10);
  const before = census(flow);
  const timers = watchTimers();
  try {
    for (let round = 0; round < REDEPLOYS; round++) {
      await flow.deploy(nodes);
      await busy();
    }
    expect(timers.live(), 'timers while running').not.to.be.empty;
    await flow.deploy([]);
    // Short enough that a timer of a status, a retry or a timeout would not have run out by itself.
    await setTimeout(10);
    expect(timers.live(), 'timers left').to.deep.equal([]);
    await until('listeners as before', () => JSON.stringify(census(flow)) === JSON.stringify(before));
  } finally {
    timers.stop();
  }
}
