import { expect } from 'chai';
import { Flow } from './flow';
import { Runtime } from './runtime';

/** The flow of the test that is running. */
export let flow: Flow;

let runtime: Promise<Runtime> | undefined;

after(async () => (await runtime)?.stop());

/** Gives each test of a suite a new `flow`, and holds every test to what is promised of all nodes. */
export function useFlows(): void {
  beforeEach(async () => {
    runtime ??= Runtime.start(require.resolve('../../../nodes/index'));
    flow = new Flow(await runtime);
  });

  afterEach(async () => {
    const { RED } = flow.runtime;
    const ids: string[] = [];
    RED.nodes.eachNode(({ id }: { id: string }) => ids.push(id));
    await flow.close();
    expect(flow.errors().join()).not.to.include('Close timed out');
    for (const { text = '' } of ids.flatMap((id) => flow.statuses(id))) {
      expect(text.length, `the status "${text}"`).to.be.below(20);
    }
  });
}
