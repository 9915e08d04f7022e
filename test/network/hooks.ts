import { Network } from './network';
import { fabricVersion } from './programs';

/** The network that all `*.fabric.ts` tests share. Read it inside a test or hook, when it is running. */
export let network: Network;

export const mochaHooks: Mocha.RootHookObject = {
  async beforeAll(this: Mocha.Context) {
    this.timeout(300_000);
    network = await Network.start();
    console.log(`  Fabric ${await fabricVersion()}, ${network.peers.length} peers`);
  },

  async afterEach(this: Mocha.Context) {
    this.timeout(180_000);
    await network.heal();
  },

  async afterAll() {
    await network?.close();
  },
};
