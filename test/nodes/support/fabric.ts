import fs from 'node:fs';
import path from 'node:path';
import { TestNetwork, type TestNetworkOptions } from '../../fabric/support/testNetwork';
import { type Definition, network } from './flow';
import { flow, useFlows } from './hooks';
import { paceTime } from './time';

/** The in-process peers of the test that is running. */
export let peers: TestNetwork;
export let user: { cert: string; key: string };

export function usePeers(options?: TestNetworkOptions): void {
  useFlows('real');
  beforeEach(async () => {
    peers = await TestNetwork.start(options);
    user = peers.user();
    paceTime();
    fs.rmSync(path.join(flow.runtime.userDir, 'rx-endorse'), { recursive: true, force: true });
  });
  afterEach(() => peers.close());
}

/** Writes a file in Node-RED's working directory, and returns its relative path. */
export function file(name: string, content: string | Buffer): string {
  const target = path.join(flow.runtime.userDir, name);
  fs.mkdirSync(path.dirname(target), { recursive: true });
  fs.writeFileSync(target, content);
  return name;
}

export function seedPeer(name?: string): object {
  const { address, mspId, tlsRootCert, serverNameOverride } = peers.seed(name);
  return {
    address,
    mspId,
    serverNameOverride,
    tlsRootCertFile: tlsRootCert && file(`${mspId}-tlsca.pem`, tlsRootCert),
  };
}

/** A network node for those peers, with the key as a credential. */
export function fabric(settings: object = {}): Definition {
  return network({
    kind: 'fabric',
    seedPeers: [seedPeer()],
    mspId: 'Org1MSP',
    channel: 'lab',
    contract: 'majority',
    function: 'noop',
    credentials: { certificate: user.cert, privateKey: user.key },
    ...settings,
  });
}

/** A stretch from the middle of a PEM block, by which to recognise it anywhere. */
export function traceOf(pem: string): string {
  return pem.split('\n')[2].slice(0, 30);
}
