import path from 'node:path';
import { expect } from 'chai';
import type { PeersFlags } from '../../lib/cli/peers/flags';
import { toInspectOptions } from '../../lib/cli/peers/toInspectOptions';
import { newKey } from '../fabric/profile/keys';
import { rootPem, useScratch } from '../fabric/profile/scratch';

describe('the flags of rx-endorse peers', () => {
  const { write } = useScratch();
  const { cert, key } = newKey();
  let files: { cert: string; key: string; user: string };
  const profileWith = (channels: object) =>
    write('profile.yaml', {
      client: { organization: 'One' },
      organizations: { One: { mspid: 'OneMSP', peers: ['p'] } },
      peers: { p: { url: 'grpc://127.0.0.1:7051' } },
      channels,
    });
  const optionsFor = (flags: Partial<PeersFlags>) => {
    const usual = { channel: 'lab', peer: ['127.0.0.1:7051'], mspId: 'Org1MSP', discovery: true, timeout: 3000 };
    return toInspectOptions({ ...usual, user: files.user, ...flags });
  };

  before(() => {
    const paths = { cert: write('msp/signcerts/cert.pem', cert), key: write('msp/keystore/priv_sk', key) };
    files = { ...paths, user: path.join(paths.cert, '../..') };
  });

  it('take the channel and the organisation from a profile', async () => {
    const profile = profileWith({ only: {} });
    const options = await optionsFor({ profile, peer: undefined, channel: undefined, mspId: undefined });
    expect([options.channel, options.identity.mspId]).to.deep.equal(['only', 'OneMSP']);
    expect(options.profile!.peers).to.have.length(1);
  });

  it('prefer what is given to what the profile says', async () => {
    const { channel, identity } = await optionsFor({ profile: profileWith({ only: {} }) });
    expect([channel, identity.mspId]).to.deep.equal(['lab', 'Org1MSP']);
  });

  it('take the user from a folder or from two files', async () => {
    for (const flags of [{}, { user: undefined, cert: files.cert, key: files.key }]) {
      expect(String((await optionsFor(flags)).identity.credentials)).to.equal(cert);
    }
  });

  it("take the user and the organisation from a wallet's file", async () => {
    const entry = { type: 'X.509', mspId: 'WalletMSP', credentials: { certificate: cert, privateKey: key } };
    const user = write('wallet/user.id', JSON.stringify(entry));
    const { identity } = await optionsFor({ user, mspId: undefined, profile: profileWith({}) });
    expect(identity).to.deep.equal({ mspId: 'WalletMSP', credentials: Buffer.from(cert) });
    const refusal = (flags) => optionsFor(flags).catch((error) => error.message);
    expect(await refusal({ user, key: files.key })).to.equal("a wallet's file takes no --cert or --key");
    expect(await refusal({ user: 'nobody.id', mspId: undefined })).to.equal('nobody.id: no such file');
  });

  it('give each seed its organisation and all the roots', async () => {
    const tlsCa = [write('a.pem', rootPem), files.cert];
    const { peers } = await optionsFor({ peer: ['A=a:1', 'b:2'], tlsCa });
    expect(peers!.map(({ mspId, address, tlsRootCert }) => [mspId, address, tlsRootCert])).to.deep.equal([
      ['A', 'a:1', rootPem + cert],
      [undefined, 'b:2', rootPem + cert],
    ]);
  });

  it('pass on the address map, the TLS name and the client certificate', async () => {
    const map = ['*=localhost', ' a:1 = b:2 '];
    const options = await optionsFor({ map, serverName: 'peer0', tlsCert: files.cert, tlsKey: files.key });
    expect(options).to.deep.include({
      addressMap: { '*': 'localhost', 'a:1': 'b:2' },
      tlsClientCert: cert,
      tlsClientKey: key,
    });
    expect(options.peers![0].serverNameOverride).to.equal('peer0');
  });

  for (const [flags, expected] of [
    [() => ({ peer: undefined }), 'give --profile or --peer'],
    [() => ({ mspId: undefined }), "give --msp-id, the user's organisation"],
    [() => ({ channel: undefined }), 'give --channel'],
    [() => ({ channel: undefined, profile: profileWith({ a: {}, b: {} }) }), 'give --channel: the profile has a, b'],
    [() => ({ user: undefined, cert: files.cert }), 'give --user, or both --cert and --key'],
    [() => ({ user: 'nobody' }), `${path.join('nobody', 'signcerts')}: no such file`],
    [() => ({ profile: 'none.yaml' }), 'none.yaml: no such file'],
    [() => ({ policy: 'ANY Endorsement' }), '--policy needs --chaincode'],
    [() => ({ map: ['localhost'] }), '--map takes from=to, such as "*=localhost", not "localhost"'],
    [() => ({ tlsCert: files.cert }), 'give both --tls-cert and --tls-key'],
    [() => ({ serverName: 'a', peer: ['a:1', 'b:2'] }), '--server-name needs exactly one --peer'],
    [() => ({ discovery: false }), 'with --no-discovery, --peer takes msp=host:port, not "127.0.0.1:7051"'],
    [
      () => ({ profile: profileWith({}), peer: undefined, tlsCa: [files.cert] }),
      '--tls-ca needs --peer; a profile brings its own roots',
    ],
  ] as const) {
    it(`are refused with: ${expected}`, async () => {
      expect(await optionsFor(flags()).catch((error) => error.message)).to.equal(expected);
    });
  }
});
