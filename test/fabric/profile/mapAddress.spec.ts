import path from 'node:path';
import { expect } from 'chai';
import { readProfile } from '../../../lib/fabric/profile/readProfile';
import { samples, useScratch } from './scratch';

describe("a profile's mapping of addresses", () => {
  const { read, refusal } = useScratch();
  const peers = { known: { url: 'grpcs://localhost:7051', tlsCACerts: { path: 'tlsca.pem' } } };
  const withMatchers = (...peer) => ({ peers, entityMatchers: { peer } });

  for (const [file, advertised, address, serverNameOverride] of [
    ['fablo.json', 'PEER1.org1.example.com:7051', 'localhost:7042', 'peer1.org1.example.com'],
    [
      'microfab.json',
      'org1peer-api.microfab.example.com:8080',
      'localhost:8080',
      'org1peer-api.microfab.example.com:8080',
    ],
    ['go-sdk-entity-matchers.yaml', 'peer0.org1.example.com:7051', 'localhost:17051', 'peer0.org1.example.com'],
    [
      'go-sdk-entity-matchers.yaml',
      'peer7.org2.example.com:9051',
      'peer7.edge.example.com:443',
      'peer7.org2.example.com',
    ],
    ['fablo.json', 'peer0.org3.example.com:7051'],
  ]) {
    it(`takes ${advertised} to ${address ?? 'nothing'} by ${file}`, async () => {
      const { mapAddress } = await readProfile(path.join(samples, file));
      expect(mapAddress(advertised)).to.deep.equal(address && { address, serverNameOverride });
    });
  }

  it('does not take another port of one host for the same peer', async () => {
    const { mapAddress } = await read({ peers: { localhost: { url: 'grpcs://localhost:7051' } } });
    expect(mapAddress('localhost:9051')).to.equal(undefined);
  });

  for (const [pattern, urlSubstitutionExp, address] of [
    ['(\\w+)\\.example\\.com:(\\d+)', 'localhost:1$2', 'localhost:19051'],
    ['(?i)(?P<peer>PEER\\d)\\..*', '${peer}.svc:${PORT:-443}', 'peer1.svc:443'],
    ['example', '${0}-edge', 'peer1.example-edge.com:9051'],
    ['example', 'localhost', 'localhost:9051'],
  ]) {
    it(`applies ${pattern} with ${urlSubstitutionExp}`, async () => {
      const { mapAddress } = await read(withMatchers({ pattern, urlSubstitutionExp }));
      expect(mapAddress('peer1.example.com:9051')).to.deep.equal({ address, serverNameOverride: 'peer1.example.com' });
    });
  }

  it('describes a peer that only an organisation and a matcher name', async () => {
    const matcher = { pattern: 'other', urlSubstitutionExp: 'localhost:8051', mappedHost: 'known' };
    const profile = await read({ ...withMatchers(matcher), organizations: { A: { mspid: 'A', peers: ['other'] } } });
    expect(profile.peers[1]).to.deep.equal({
      ...profile.peers[0],
      name: 'other',
      mspId: 'A',
      address: 'localhost:8051',
    });
  });

  it('drops a peer under ignoreEndpoint', async () => {
    expect(await refusal(withMatchers({ pattern: 'known', ignoreEndpoint: true }))).to.contain('no peers');
  });

  it('refuses a broken pattern', async () => {
    expect(await refusal(withMatchers({ pattern: '(' }))).to.match(/line 8: .* not a regular expression/);
  });

  it('finishes a pattern on which backtracking would not', async () => {
    const name = `${'a'.repeat(60)}b`;
    const profile = await read({ ...withMatchers({ pattern: '(a+)+$', ignoreEndpoint: true }), peers: { [name]: {} } });
    expect(profile.peers.map((peer) => peer.name)).to.eql([name]);
  });
});
