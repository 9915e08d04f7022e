// Runs the test network until interrupted, for trying things by hand.
import { Network } from './network';
import { fabricVersion } from './programs';

async function main(): Promise<void> {
  const network = await Network.start();
  const { user } = network.organizations[0]!;
  console.log(`Fabric ${await fabricVersion()} is up, with chaincode "majority" on channel "lab". Ctrl-C ends it.\n`);
  console.log(`export PROFILE=${network.profile()}\nexport CERT=${user.cert}\nexport KEY=${user.key}`);
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
