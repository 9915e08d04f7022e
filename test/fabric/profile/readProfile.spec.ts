import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { InputError } from '../../../lib/input/inputError';
import { rootPem, samples, useScratch } from './scratch';

const url = 'grpcs://peer0.example.com:7051';

describe('readProfile', () => {
  const { read, readPeer, refusal, write } = useScratch();

  describe('addresses', () => {
    for (const [peer, address, tls] of [
      [{ url: ' GRPCS://host:7051/ ' }, 'host:7051', true],
      [{ url: 'grpcs://host' }, 'host:443', true],
      [{ url: 'grpc://my_peer:7051', tlsCACerts: { path: 'unused.pem' } }, 'my_peer:7051', false],
      [{ url: 'host:7051' }, 'host:7051', true],
      [{ url: 'host:7051', grpcOptions: { 'allow-insecure': 'True' } }, 'host:7051', false],
      [{ url: 'grpcs://host:7051', grpcOptions: { 'allow-insecure': true } }, 'host:7051', true],
    ] as const) {
      it(`reads ${JSON.stringify(peer)}`, async () => {
        expect(await readPeer(peer)).to.deep.equal({ name: 'p', address, tls });
      });
    }
  });

  describe('organisations', () => {
    it('matches the names of peers in any case, and leaves undescribed ones to discovery', async () => {
      const organizations = { A: { mspid: 'AMSP', peers: ['PEER0', 'elsewhere'] } };
      const { peers } = await read({ organizations, peers: { Peer0: { url }, stray: { url } } });
      expect(peers.map(({ name, mspId }) => [name, mspId])).to.deep.equal([
        ['Peer0', 'AMSP'],
        ['stray', undefined],
      ]);
    });

    it("follows Caliper's references to other profiles", async () => {
      write('org/tlsca.pem', rootPem);
      write('org/fablo.json', fs.readFileSync(path.join(samples, 'fablo.json')));
      const organization = { mspid: 'Org1MSP', connectionProfile: { path: 'org/fablo.json', discover: true } };
      const { peers } = await read({ organizations: [organization, organization] });
      expect(peers.map(({ address }) => address)).to.deep.equal(['localhost:7041', 'localhost:7042', 'localhost:7061']);
    });

    it('is not trapped by a profile that refers to itself', async () => {
      expect(await refusal({ organizations: [{ connectionProfile: { path: 'profile.yaml' } }] })).to.contain(
        'no peers',
      );
    });
  });

  it("keeps grpc.* options, a peer's own before the defaults", async () => {
    const _default = { grpcOptions: { 'grpc.keepalive_time_ms': 1, 'grpc.keepalive_timeout_ms': '2' } };
    const grpcOptions = { 'grpc.keepalive_time_ms': 3, 'grpc.default_authority': 'a', 'request-timeout': 4 };
    const { peers } = await read({ peers: { _default, p: { url, grpcOptions } } });
    expect(peers[0].grpcOptions).to.deep.equal({ 'grpc.keepalive_time_ms': 3, 'grpc.keepalive_timeout_ms': 2 });
  });

  describe('placeholders', () => {
    it('takes a default for a variable that is unset or empty', async () => {
      const peer = await readPeer({ url: 'grpcs://${HOST:-localhost}:${PORT:-7051}' }, { HOST: '' });
      expect(peer.address).to.equal('localhost:7051');
    });

    it('needs no variable of a section that it does not read', async () => {
      const { peers } = await read({ client: { cryptoconfig: { path: '${GOPATH}/x' } }, peers: { p: { url } } });
      expect(peers).to.have.length(1);
    });

    it("takes a variable's value as text, never as YAML", async () => {
      const peer = await readPeer({ url, grpcOptions: { hostnameOverride: '${NAME}' } }, { NAME: 'a: "$&' });
      expect(peer.serverNameOverride).to.equal('a: "$&');
    });
  });

  describe('refusals', () => {
    const withUrl = (text) => `peers:\n  p:\n    url: ${text}`;
    for (const [text, message] of [
      ['', 'profile.yaml: this is not a connection profile'],
      ['name: x', 'profile.yaml: this profile describes no peers'],
      ['peers:\n  p:\n    uri: a:1', 'line 2: peers > p: a peer needs a url'],
      ['peers: 7', 'line 1: peers: expected keys and values'],
      [withUrl('https://a:1'), 'line 3: peers > p > url: expected grpcs://host:port, not "https://a:1"'],
      [withUrl('a:70511'), 'expected grpcs://host:port, not "a:70511"'],
      [withUrl('unix:/run/peer'), 'expected grpcs://host:port'],
      [withUrl('grpcs://me:secret@a:1'), 'url: a user name has no place before "a:1"'],
      [withUrl('grpc://a'), 'line 3: peers > p > url: the port is missing'],
      [withUrl('${HOST}:1'), 'line 3: peers > p > url: the environment variable "HOST" is not set'],
      [withUrl('${constructor}:1'), 'the environment variable "constructor" is not set'],
      ['peers:\n  p: {url: "a:1"}\n  P: {url: "a:2"}', 'line 3: peers > P: there is already a peer called "P"'],
      ['organizations:\n  A: {mspid: A, peers: [p]}\n  B: {mspid: B, peers: [p]}', '"p" is also a peer of "A"'],
    ]) {
      it(`says ${message}`, async () => expect(await refusal(text)).to.contain(message));
    }

    it('states its limit on peers', async () => {
      const peers = Object.fromEntries(Array.from({ length: 1001 }, (_, index) => [`p${index}`, { url }]));
      expect(await refusal({ peers })).to.contain('more than the limit of 1000 peers');
    });
  });

  it('either reads or cleanly refuses any arrangement of its keys', async () => {
    const key = fc.constantFrom(
      ...'peers organizations client channels entityMatchers peer pattern url endpoint mspid tlsCACerts'.split(' '),
      ...'pem path grpcOptions _default urlSubstitutionExp mappedHost connectionProfile __proto__ p'.split(' '),
    );
    const leaf = fc.constantFrom(url, 'p', '(', '$1', '${X}', 'tlsca.pem', '.', '\0', rootPem, '', 7, true, null);
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof({ maxDepth: 4 }, leaf, fc.array(tie('tree'), { maxLength: 2 }), fc.dictionary(key, tie('tree'))),
    }));
    const profile = fc.tuple(fc.dictionary(key, tree), fc.dictionary(key, tree), fc.boolean());
    const property = fc.asyncProperty(profile, async ([top, peer, withPeer]) => {
      const result = await read({ ...top, ...(withPeer && { peers: { p: { url, ...peer } } }) }).catch(
        (error) => error,
      );
      if (!(result instanceof InputError)) expect(result.peers, result.stack).to.not.be.empty;
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
