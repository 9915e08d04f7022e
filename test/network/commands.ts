import path from 'node:path';
import type { ChaincodePackage } from './generate';
import { PORTS, type Layout } from './layout';
import { program, type Environment } from './programs';

export interface Command {
  readonly file: string;
  readonly args: readonly string[];
  readonly environment: Environment;
}

const TELLS_ELECTIONS = { FABRIC_LOGGING_SPEC: 'warn:orderer.consensus.etcdraft=info' };

/** How to start each process of a network, by its name. */
export function commandsOf(
  { orderers, peers }: Layout,
  packages: readonly ChaincodePackage[],
  peerSettings?: Environment,
): Map<string, Command> {
  const commands = new Map<string, Command>();
  for (const { name, home } of orderers) {
    commands.set(name, {
      file: program('orderer'),
      args: [],
      environment: { FABRIC_CFG_PATH: home, ...TELLS_ELECTIONS },
    });
  }
  const server = ['--require', require.resolve('tsx/cjs'), path.join(__dirname, 'chaincode/server.ts')];
  for (const { name, mspId, home, port } of peers) {
    const chaincodePort = String(port + PORTS.chaincodeServers);
    commands.set(name, {
      file: program('peer'),
      args: ['node', 'start'],
      environment: { FABRIC_CFG_PATH: home, LAB_CC_PORT: chaincodePort, ...peerSettings },
    });
    commands.set(`cc.${name}`, {
      file: process.execPath,
      args: [...server, home, chaincodePort, ...packages.map(({ id }) => id)],
      environment: { CORE_CHAINCODE_LOGGING_LEVEL: 'ERROR', CORE_PEER_LOCALMSPID: mspId, CORE_PEER_ID: name },
    });
  }
  return commands;
}
