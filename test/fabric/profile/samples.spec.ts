import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { readProfile } from '../../../lib/fabric/profile/readProfile';
import { samples, useScratch } from './scratch';

interface Sample {
  shape: string;
  env?: Record<string, string>;
  peers: { tlsRoots: string }[];
}

const expected = JSON.parse(fs.readFileSync(path.join(samples, 'expected.json'), 'utf8'));
const certificateCounts = { pem: 1, path: 1, 'pem-array': 2 };

const savedAs = {
  'a byte-order mark and CRLF': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`,
  'UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'trailing blanks': (text) => text.replaceAll('\n', '  \n'),
  'keys in upper case': (text) =>
    text.replace(/\b(peers|organizations|mspid|url|endpoint|tlsCACerts|pem|path|grpcOptions)(?="?:)/g, (key) =>
      key.toUpperCase(),
    ),
};

describe('readProfile on the profiles of other tools', () => {
  const { read } = useScratch();

  for (const [file, { shape, peers, env }] of Object.entries<Sample>(expected)) {
    it(`reads ${shape}`, async () => {
      const profile = await readProfile(path.join(samples, file), { env });
      const found = profile.peers.map(({ name, mspId, address, tls, serverNameOverride = null, tlsRootCert }) => {
        const tlsRoots = String(tlsRootCert).match(/BEGIN CERTIFICATE/g)?.length;
        return { name, mspId, address, tls, serverNameOverride, tlsRoots };
      });
      expect(found).to.deep.equal(peers.map((peer) => ({ ...peer, tlsRoots: certificateCounts[peer.tlsRoots] })));
    });

    it(`reads ${file} alike however it was saved`, async () => {
      const text = fs.readFileSync(path.join(samples, file), 'utf8');
      const clean = await read(text, env);
      for (const [how, change] of Object.entries(savedAs)) {
        expect((await read(change(text), env)).peers, how).to.deep.equal(clean.peers);
      }
    });
  }

  it("names the channels and the client's organisation", async () => {
    const facts = async (file) => {
      const { channels, clientMspId } = await readProfile(path.join(samples, file));
      return [channels, clientMspId];
    };
    expect(await facts('test-network.yaml')).to.deep.equal([['trades'], 'Org2MSP']);
    expect(await facts('caliper-v2.yaml')).to.deep.equal([['trades'], undefined]);
    expect(await facts('go-sdk-entity-matchers.yaml')).to.deep.equal([[], 'Org1MSP']);
  });
});
