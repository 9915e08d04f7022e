// Runs the test network until interrupted, for trying things by hand.
import { Network } from './network';
import { fabricVersion } from './programs';
import { settingsOf } from './settings';

async function main(): Promise<void> {
  const network = await Network.start();
  console.log(`Fabric ${await fabricVersion()} is up until Ctrl-C. In another terminal:\n`);
  for (const [name, value] of Object.entries(settingsOf(network))) console.log(`export ${name}='${value}'`);
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
