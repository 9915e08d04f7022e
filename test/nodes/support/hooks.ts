import { expect } from 'chai';
import { Flow } from './flow';
import { Runtime } from './runtime';
import { useRealTime, useVirtualTime } from './time';

/** The flow of the test that is running. */
export let flow: Flow;

let runtime: Promise<Runtime> | undefined;

// A parallel run gives each worker many files, which all need its one Node-RED, and ends the worker itself.
if (process.env.MOCHA_WORKER_ID === undefined) after(async () => (await runtime)?.stop());

/**
 * Gives each test of a suite a new `flow`, and holds every test to what is promised of all nodes. Time is virtual,
 * unless the flows wait for sockets or threads, which it would run ahead of.
 */
export function useFlows(time: 'virtual' | 'real' = 'virtual'): void {
  beforeEach(async () => {
    runtime ??= Runtime.start(require.resolve('../../../nodes/index'));
    flow = new Flow(await runtime);
    if (time === 'virtual') useVirtualTime();
  });

  afterEach(async () => {
    const { RED } = flow.runtime;
    const ids: string[] = [];
    // The status of stats is longer, since it names its series.
    RED.nodes.eachNode(({ id, type }: any) => type === 'rx-endorse-stats' || ids.push(id));
    await flow.close().finally(useRealTime);
    expect(flow.errors().join()).not.to.include('Close timed out');
    for (const { text = '' } of ids.flatMap((id) => flow.statuses(id))) {
      expect(text.length, `the status "${text}"`).to.be.below(20);
    }
  });
}
