import { inspect, isDeepStrictEqual } from 'node:util';
import { expect } from 'chai';
import type { Definition, Flow } from './flow';
import { countTimers, holdTime, pass, until } from './time';

const REDEPLOYS = 100;

function census({ runtime: { RED } }: Flow) {
  const listeners = (emitter: NodeJS.EventEmitter) =>
    emitter.eventNames().reduce((sum: number, name) => sum + emitter.listenerCount(name), 0);
  return { events: listeners(RED.events), process: listeners(process), timers: countTimers() };
}

/**
 * Deploys a flow a hundred times, calling `busy` to get work in flight before each next deploy, and expects timers and
 * listeners to be as before. Time must be virtual or held.
 *
 * @param graceMs - How long a timer may outlive the flow.
 */
export async function expectCleanRedeploys(
  flow: Flow,
  nodes: Definition[],
  busy: () => Promise<unknown>,
  graceMs = 0,
): Promise<void> {
  await flow.deploy([]);
  await pass(0);
  const before = census(flow);
  for (let round = 0; round < REDEPLOYS; round++) {
    await flow.deploy(nodes);
    await busy();
  }
  expect(countTimers(), 'timers while running').to.be.above(before.timers);
  // So that a timer left behind cannot run out by itself.
  holdTime();
  await flow.deploy([]);
  await pass(graceMs);
  await until(`timers and listeners as before: ${inspect(before)}`, () => isDeepStrictEqual(census(flow), before));
}
