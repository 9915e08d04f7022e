import fs from 'node:fs';
import path from 'node:path';
import type { TestNetwork } from '../../fabric/support/testNetwork';

/** Writes what a user of Org1MSP would have on disk, and returns the network settings that name the files. */
export function writeFabricFiles(network: TestNetwork, folder: string) {
  const { address, mspId, tlsRootCert, serverNameOverride } = network.seed();
  const { cert, key } = network.user(mspId);
  const write = (name: string, text: string): string => {
    fs.writeFileSync(path.join(folder, name), text);
    return path.join(folder, name);
  };
  const profile = {
    client: { organization: 'Org1' },
    organizations: { Org1: { mspid: mspId, peers: ['peer0'] } },
    peers: {
      peer0: {
        url: `grpcs://${address}`,
        tlsCACerts: { path: write('tlsca.pem', tlsRootCert!) },
        grpcOptions: { 'ssl-target-name-override': serverNameOverride },
      },
    },
  };
  return {
    profileFile: write('profile.json', JSON.stringify(profile)),
    certificateFile: write('cert.pem', cert),
    privateKeyFile: write('key.pem', key),
  };
}
