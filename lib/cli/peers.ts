import { Command } from 'commander';
import { wholeNumberIn } from './numberFlags';
import type { PeersFlags } from './peers/flags';
import { verdictOn } from './peers/verdict';

const MAX_TIMEOUT_MS = 600_000;

const NOTES = `
Examples:
  rx-endorse peers -C mychannel -n basic --profile connection-org1.yaml --user users/User1/msp --map '*=localhost'
  rx-endorse peers -C mychannel --peer peer0.example.com:7051 --tls-ca ca.pem --msp-id Org1MSP --user users/User1/msp

Exit status:
  0  every peer answers and keeps up, and the policy can be met
  1  bad input, discovery failed, no peer answers, or the policy cannot be met
  2  some peers do not answer or are lagging, but nothing else is wrong`;

export const peersCommand = new Command('peers')
  .summary("check a Fabric channel's peers")
  .description(
    "Show each peer of a channel with its height and round trip, and whether a chaincode's policy can be met.",
  )
  .option('-C, --channel <name>', "the channel (default: the profile's only one)")
  .option('-n, --chaincode <name>', 'a chaincode whose endorsement policy to check')
  .option('--json', 'print the report as JSON')
  .optionsGroup('Where to start:')
  .option('--profile <file>', 'a connection profile, in YAML or JSON')
  .option('--peer <[msp=]host:port>', 'a seed peer; may be repeated', append)
  .option('--tls-ca <file>', 'TLS root certificates for --peer, which turn TLS on; may be repeated', append)
  .option('--server-name <name>', 'the name in the TLS certificate of --peer, if not its host')
  .optionsGroup('Who asks:')
  .option('--msp-id <id>', "the user's organisation (default: the wallet's, or the profile's)")
  .option('--user <folder>', "the user's MSP folder, which holds signcerts and keystore, or a wallet's .id file")
  .option('--cert <file>', "the user's certificate, in place of --user")
  .option('--key <file>', "the user's private key, in place of --user")
  .optionsGroup('Reaching the peers:')
  .option('--map <from=to>', 'dial an advertised host:port, host or * at another host[:port]; may be repeated', append)
  .option('--tls-cert <file>', 'a client certificate for mutual TLS')
  .option('--tls-key <file>', 'the private key of --tls-cert')
  .option('--no-discovery', 'use only the peers given')
  .option('--policy <text>', "check this policy instead of the ledger's")
  .option('--timeout <ms>', 'how long to wait for each peer', wholeNumberIn(1, MAX_TIMEOUT_MS), 3000)
  .addHelpText('after', NOTES)
  .action(run);

async function run(flags: PeersFlags): Promise<void> {
  const { toInspectOptions } = await import('./peers/toInspectOptions.js');
  const options = await toInspectOptions(flags);
  const { inspectChannel } = await import('../fabric/index.js');
  const { formatReport } = await import('./peers/formatReport.js');
  const report = await inspectChannel(options);
  console.log(flags.json ? JSON.stringify(report, null, 2) : formatReport(report));

  const verdict = verdictOn(report);
  if (verdict) {
    process.exitCode = verdict.exitCode;
    throw new Error(verdict.problem);
  }
}

export function append(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}
