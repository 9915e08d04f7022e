import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect } from 'chai';
import { rootPem, useScratch } from './scratch';

const insecure = { 'allow-insecure': true };
const named = (name: string) => ({ 'ssl-target-name-override': name });
const matching = (...peer: object[]) => ({ entityMatchers: { peer } });

describe("readProfile on the Go SDK's rules", () => {
  const { read, refusal, write } = useScratch();

  for (const [rule, profile, expected] of [
    ['no url', { peers: { 'p.test': { grpcOptions: insecure } } }, { address: 'p.test:7051', tls: false }],
    ['no settings', { peers: { 'p.test': {} } }, { address: 'p.test:7051', tls: true }],
    ['the default url', { peers: { _default: { url: 'in.test:8443' }, 'p.test': {} } }, { address: 'in.test:8443' }],
    [
      'a gRPC target',
      { peers: { 'p.test': { url: 'dns:///a:1', grpcOptions: insecure } } },
      { address: 'a:1', tls: true },
    ],
    [
      'blank roots',
      { peers: { _default: { tlsCACerts: { pem: rootPem } }, 'p.test': { tlsCACerts: { path: '', pem: null } } } },
      { tlsRootCert: Buffer.from(rootPem) },
    ],
    [
      'the default override',
      { peers: { _default: { grpcOptions: named('all') }, 'p.test': { grpcOptions: insecure } } },
      { serverNameOverride: 'all' },
    ],
    [
      'a blank override',
      { peers: { _default: { grpcOptions: named('all') }, 'p.test': { grpcOptions: named('') } } },
      { serverNameOverride: undefined },
    ],
    [
      'a substitution that drops grpc://',
      {
        peers: { 'p.test': { url: 'grpc://a:1' } },
        ...matching({ pattern: 'p', urlSubstitutionExp: 'b:2', mappedHost: 'p.test' }),
      },
      { address: 'b:2', tls: true },
    ],
    [
      'a substitution that drops grpcs://',
      {
        peers: { 'p.test': { url: 'grpcs://a:1', grpcOptions: insecure } },
        ...matching({ pattern: 'p', urlSubstitutionExp: 'b:2', mappedHost: 'p.test' }),
      },
      { address: 'b:2', tls: false },
    ],
    [
      'a matched name that is an address',
      {
        organizations: { a: { mspid: 'A', peers: ['p.test:9051'] } },
        ...matching({ pattern: 'p', sslTargetOverrideUrlSubstitutionExp: 'inner' }),
      },
      { address: 'p.test:9051', serverNameOverride: 'inner' },
    ],
  ] as const) {
    it(`describes a peer with ${rule}`, async () => {
      const [peer] = (await read(profile)).peers;
      expect(Object.fromEntries(Object.keys(expected).map((key) => [key, peer[key]]))).to.eql(expected);
    });
  }

  it('does not dial a name that is no host, or that stands beside a misspelt url', async () => {
    expect(await refusal({ peers: { 'my peer': {} } })).to.contain('a peer needs a url');
    expect(await refusal({ peers: { _default: { url: 'a:1' }, p: { Address: 'b:2' } } })).to.contain('needs a url');
  });

  for (const [rules, address] of [
    [{ '([^:]+):?(\\d*)': 'localhost:$2' }, 'localhost:9051'],
    [{ '\\.test$': 'wrong:1', ':9051$': 'right:1' }, 'right:1'],
    [{ '(\\w+).*': '${1}.svc:1', '.': 'wrong:1' }, 'peer1.svc:1'],
    [{ '([^:]*).*': '${1}.svc:1' }, 'peer1.shop.test.svc:1'],
    [{ '(?P<id>\\w+)\\..*': '$id.svc:1' }, 'peer1.svc:1'],
    [{ '(\\w+)\\..*': 'a${1}${7}:1' }, 'apeer1:1'],
    [{ '\\A([[:alnum:]]+)\\Q.shop.\\E\\pL+:(\\d+)\\z': '${1}:${2}' }, 'peer1:9051'],
    [{ '(?s)^(?i:PEER)(\\d).*': 'localhost:${1}7051' }, 'localhost:17051'],
    // The Go SDK makes nothing that can be dialled of these two.
    [{ '(.*)': '${1}.svc:1' }, 'peer1.shop.test.svc:1'],
    [{ '\\.test$': 'localhost:1' }, 'localhost:1'],
  ] as const) {
    it(`takes an advertised peer to ${address} by ${Object.keys(rules).join(' before ')}`, async () => {
      const matchers = Object.entries(rules).map(([pattern, urlSubstitutionExp]) => ({ pattern, urlSubstitutionExp }));
      const { mapAddress } = await read({ organizations: [{ peers: [{ url: 'a:1' }] }], ...matching(...matchers) });
      expect(mapAddress('peer1.shop.test:9051')?.address).to.equal(address);
    });
  }

  it('gives the default override to a peer that only discovery knows', async () => {
    const { mapAddress } = await read({ peers: { _default: { grpcOptions: named('all') }, seed: {} } });
    expect(mapAddress('other:9051')).to.eql({ address: 'other:9051', serverNameOverride: 'all' });
  });

  it('asks for a mapped peer by the host that it dials', async () => {
    const rule = { pattern: '(\\w+)\\.inside:\\d+', urlSubstitutionExp: '$1.outside:443', mappedHost: 'seed' };
    const { mapAddress } = await read({ peers: { seed: {} }, ...matching(rule) });
    expect(mapAddress('p.inside:7051')).to.eql({ address: 'p.outside:443', serverNameOverride: 'p.outside' });
  });

  it('knows its path variables', async () => {
    const withRoots = (file: string) => ({ peers: { p: { tlsCACerts: { path: file } } } });
    const folder = path.dirname(write('first/ca.pem', rootPem));
    const { peers } = await read(withRoots('${GOPATH}/ca.pem'), { GOPATH: `${folder}${path.delimiter}second` });
    expect(peers[0].tlsRootCert).to.eql(fs.readFileSync(path.join(folder, 'ca.pem')));
    expect(await refusal(withRoots('${GOPATH}/no.pem'))).to.contain(path.join(os.homedir(), 'go/no.pem'));
    expect(await refusal(withRoots('${FABRIC_SDK_GO_PROJECT_PATH}/${CRYPTOCONFIG_FIXTURES_PATH}/no.pem'))).to.contain(
      path.resolve('test/fixtures/fabric/v1/crypto-config/no.pem'),
    );
  });
});
