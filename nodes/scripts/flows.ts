// `npm run flows`: Node-RED with this checkout's nodes, and the race deployed.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';
import { projectRoot } from './projectRoot';

const FIRST_FLOW = join(projectRoot, 'examples/Three strategies and a frozen peer.json');

/** The editor opens on the first tab of this list. */
const FIRST_PREFERENCES = { _: { editor: { sidebar: { order: ['rx-endorse', 'info', 'help', 'debug'] } } } };

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('Use a number from 0 to 65535.');
  return Number(text);
}

function writeIfAbsent(path: string, content: string | Buffer): void {
  if (!existsSync(path)) writeFileSync(path, content);
}

const { port, userDir } = new Command('npm run flows --')
  .description('Starts Node-RED on 127.0.0.1 with the rx-endorse nodes.')
  .option('--port <number>', 'the port to listen on; 0 takes any free one', parsePort, 1880)
  .option('--user-dir <folder>', 'where your flows are kept', (path) => resolve(path), join(projectRoot, '.node-red'))
  .parse()
  .opts<{ port: number; userDir: string }>();

mkdirSync(userDir, { recursive: true });
writeIfAbsent(join(userDir, 'flows.json'), readFileSync(FIRST_FLOW));
writeIfAbsent(join(userDir, '.config.users.json'), JSON.stringify(FIRST_PREFERENCES));

// Node-RED's own command runs in this process, so that it gets the signals and sets the exit code.
const nodeRed = require.resolve('node-red/red.js');
process.argv = [
  process.execPath,
  nodeRed,
  ...['--settings', require.resolve('./settings')],
  ...['--userDir', userDir],
  ...['--port', String(port)],
  ...['--define', `nodesDir=${projectRoot}`],
];
void import(pathToFileURL(nodeRed).href);
