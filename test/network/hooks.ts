import { BASE_PORT, Network } from './network';
import { startOddNetwork } from './odd';
import { fabricVersion } from './programs';

/** The network that all `*.fabric.ts` tests share. Read it inside a test or hook, when it is running. */
export let network: Network;
/** Likewise, in the suites that call `useOddNetwork`. */
export let odd: Network;

/** Starts the odd network for the first suite that needs it. */
export function useOddNetwork(): void {
  before(async function () {
    this.timeout(300_000);
    odd ??= await startOddNetwork(BASE_PORT + 100);
  });
}

export const mochaHooks: Mocha.RootHookObject = {
  async beforeAll(this: Mocha.Context) {
    this.timeout(300_000);
    network = await Network.start({ orderers: 3 });
    console.log(`  Fabric ${await fabricVersion()}, ${network.peers.length} peers`);
  },

  async afterEach(this: Mocha.Context) {
    this.timeout(180_000);
    await Promise.all([network.heal(), odd?.heal()]);
  },

  async afterAll() {
    await Promise.all([network?.close(), odd?.close()]);
  },
};
