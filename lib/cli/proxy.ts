import { Command, Option } from 'commander';
import { MAX_TIMER_MS } from '../core/timers';
import { wholeNumberIn } from './numberFlags';
import { append, peersCommand } from './peers';

const NOTES = `
Each flag can also be a variable, such as RX_ENDORSE_MAX_IN_FLIGHT, or a key in the file of --config, such as maxInFlight.
Flags win over variables, and variables over the file.

Example:
  rx-endorse proxy --listen 127.0.0.1:7050 --profile connection-org1.yaml --user users/User1/msp`;

const NOT_SHARED = ['--channel', '--chaincode', '--json', '--policy', '--timeout'];
const DAY_MS = 86_400_000;
const milliseconds = wholeNumberIn(1, MAX_TIMER_MS);
const count = wholeNumberIn(1, 1_000_000);

export const proxyCommand: Command = new Command('proxy')
  .summary('serve Gateway clients of any language')
  .description(
    "Serve a peer's Gateway and Deliver services to one organisation's applications, choosing the endorsers by latency.",
  )
  .option('--config <file>', 'a YAML or JSON file with any of these settings')
  .optionsGroup('Serving applications:')
  .option('--listen <host:port>', 'the address that applications dial; any but loopback needs TLS', '127.0.0.1:7050')
  .option('--listen-cert <file>', "the proxy's TLS certificate")
  .option('--listen-key <file>', 'the private key of --listen-cert')
  .option('--client-ca <file>', 'roots of the TLS certificates that applications must present; may be repeated', append)
  .option('--no-client-auth', 'demand no TLS certificate of applications')
  .option('--forward-metadata <name>', 'gRPC metadata to send on to every peer asked; may be repeated', append)
  .option('--max-message-bytes <count>', 'the largest request (default: 100 MiB)', wholeNumberIn(1024, 2 ** 31 - 1))
  .optionsGroup('Running it:')
  .option('--metrics <host:port>', 'where to serve /metrics, /ready and /live over HTTP')
  .option('--check <channel/chaincode>', 'count as ready only while its policy can be met; may be repeated', append)
  .option(
    '--drain-timeout-ms <ms>',
    'how long transactions under way may take after SIGTERM',
    wholeNumberIn(1, DAY_MS),
    25_000,
  );

peersCommand.options
  .filter(({ long = '' }) => !NOT_SHARED.includes(long))
  .forEach((connectionFlag) => proxyCommand.addOption(connectionFlag));

proxyCommand
  .optionsGroup("The client's options:")
  .option('--strategy <name>', 'whom to ask (default: adaptive)')
  .addOption(
    new Option('--home <rule>', "whether the organisation's own peers must agree").choices([
      'preferred',
      'required',
      'ignored',
    ]),
  )
  .option('--prefer <peer>', 'a name, address or MSP id to use while it suffices; may be repeated', append)
  .option('--exclude <peer>', 'a name, address or MSP id that is sent nothing; may be repeated', append)
  .option('--policy <text>', "every chaincode's policy, in place of the ledger's")
  .option('--policies <chaincode=text>', 'the policy of a chaincode or channel/chaincode; may be repeated', append)
  .option('--no-resend', 'never send a transaction twice')
  .option('--clients <count>', 'how many proxies and clients share the peers', count)
  .option('--max-in-flight <count>', 'proposals at a time, of which one user gets half (default: 1000)', count)
  .option(
    '--timeout <ms>',
    "how long a peer may take over a proposal (default: 30000, or the call's deadline)",
    milliseconds,
  )
  .option('--failover-ms <ms>', 'how long a peer may be silent before others are asked (default: 300)', milliseconds)
  .option('--discovery-interval-ms <ms>', 'how often to repeat discovery (default: 5000)', milliseconds)
  .option('--height-interval-ms <ms>', 'how often to ask for ledger heights (default: 1000)', milliseconds)
  .option('--grpc-options <name=value>', 'a gRPC setting for the connections to peers; may be repeated', append)
  .addHelpText('after', NOTES)
  .action(async (_flags: unknown, command: Command) => (await import('./proxy/run.js')).run(command));
