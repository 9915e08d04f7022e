// Submits one transaction through rx-endorse, and shows which peers were asked and which endorsed.
// Usage: npx tsx examples/apps/submitToFabric.ts FUNCTION [ARGUMENT...]. docs/fabric.md has the settings.
import path from 'node:path';
import { connect, GatewayError } from '@hyperledger/fabric-gateway';
import { type ClientEvent, createClient, type PeerLabel, readIdentity, readProfile } from 'rx-endorse/fabric';

async function main([name, ...args]: string[]): Promise<void> {
  if (name === undefined) throw new Error('Name a chaincode function, and then its arguments.');
  const profile = await readProfile(setting('PROFILE'));
  const user = await readIdentity({
    mspId: profile.clientMspId ?? setting('MSP_ID'),
    cert: { path: path.join(setting('USER_MSP'), 'signcerts') },
    key: { path: path.join(setting('USER_MSP'), 'keystore') },
  });
  // Peers in containers advertise names that only other containers can resolve.
  const addressMap = process.env.PEER_HOST ? { '*': process.env.PEER_HOST } : undefined;

  // This line replaces `new grpc.Client(...)`. The rest is any application of fabric-gateway.
  const client = createClient({ ...user, profile, addressMap });
  const gateway = connect({ ...user, client });
  client.events$.subscribe((event) => console.log(describe(event)));
  try {
    const contract = gateway.getNetwork(setting('CHANNEL')).getContract(setting('CHAINCODE'));
    const result = await contract.submitTransaction(name, ...args);
    console.log(`committed: ${new TextDecoder().decode(result)}`);
    console.table(client.snapshot(), ['mspId', 'address', 'state', 'height']);
  } finally {
    gateway.close();
    client.close();
  }
}

function describe(event: ClientEvent): string {
  const names = (peers: readonly PeerLabel[]): string => peers.map((peer) => peer.name).join(', ');
  switch (event.type) {
    case 'selected':
      return `asking ${names(event.peers)}`;
    case 'replied':
      return `  ${event.peer.name} answered in ${event.delayMs.toFixed(0)} ms`;
    case 'failed':
      return `  ${event.peer.name} failed: ${event.message}`;
    case 'completed':
      return event.ok ? `endorsed by ${names(event.endorsers)}` : 'not endorsed';
  }
}

function setting(name: string): string {
  const value = process.env[name];
  if (!value) throw new Error(`Set ${name}: see docs/fabric.md.`);
  return value;
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  if (error instanceof GatewayError) {
    for (const { mspId, address, message } of error.details) console.error(`  ${mspId} ${address}: ${message}`);
  }
  process.exitCode = 1;
});
