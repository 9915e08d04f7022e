import path from 'node:path';
import { expect } from 'chai';
import { newKey } from './keys';
import { rootPem, samples, useScratch } from './scratch';

const url = 'grpcs://peer0.example.com:7051';

describe("a profile's TLS material", () => {
  const { read, readPeer, refusal, write } = useScratch();
  const withRoots = (tlsCACerts) => ({ peers: { p: { url, tlsCACerts } } });
  const withClient = (client) => ({ client: { tlsCerts: { client } }, peers: { p: { url } } });

  for (const [form, tlsCACerts] of Object.entries({
    'base64 of the whole file': { pem: Buffer.from(rootPem).toString('base64') },
    'one line': { pem: rootPem.replaceAll('\n', ' ') },
    'bare text': rootPem,
    'a bare path': 'tlsca.pem',
    'an absolute path': { path: path.join(samples, 'tlsca.pem') },
    'a path from the working directory': { path: path.relative('.', path.join(samples, 'tlsca.pem')) },
    'a Windows path': { path: '.\\tlsca.pem' },
    'text beside a stale path': { pem: rootPem, path: 'gone.pem' },
    'a path beside empty text': { pem: '', path: 'tlsca.pem' },
  })) {
    it(`takes roots as ${form}`, async () => {
      expect(String((await readPeer({ url, tlsCACerts })).tlsRootCert)).to.equal(rootPem);
    });
  }

  it('names the line that refers to a missing or unfit file', async () => {
    write('empty.pem', '');
    expect(await refusal(withRoots({ path: 'gone.pem' }))).to.match(/line 5: .* path: no such file: gone.pem$/);
    expect(await refusal(withRoots({ path: 'empty.pem' }))).to.match(/line 5: .* empty.pem: no PEM block/);
  });

  it('refuses a certificate that lost a line', async () => {
    const pem = rootPem.split('\n').toSpliced(2, 1).join('\n');
    expect(await refusal(withRoots({ pem }))).to.contain('certificate 1 is damaged');
  });

  it("reads the client's certificate and key", async () => {
    const { key, cert } = newKey();
    const files = { keyfile: write('client.key', key), certfile: write('client.crt', cert) };
    for (const client of [{ key: { pem: key }, cert: { path: 'client.crt' } }, files]) {
      const { tlsClientCert, tlsClientKey } = await read(withClient(client));
      expect([String(tlsClientCert), String(tlsClientKey)]).to.deep.equal([cert, key]);
    }
  });

  it('passes over a certfile and a keyfile that both lead nowhere, but not over one alone', async () => {
    for (const certfile of ['gone/client.crt', '${UNSET_FOLDER}/client.crt']) {
      expect(await read(withClient({ certfile, keyfile: 'gone/client.key' }))).to.not.have.property('tlsClientKey');
    }
    const half = { certfile: write('half.crt', newKey().cert), keyfile: 'gone/client.key' };
    expect(await refusal(withClient(half))).to.match(/keyfile: no such file/);
  });

  it("passes over the Go SDK's empty template", async () => {
    expect(await read(withClient({ key: { path: null }, cert: { path: '' } }))).to.not.have.property('tlsClientKey');
  });

  it('never quotes a key that it refuses', async () => {
    const { key, cert } = newKey();
    const body = key.split('\n').slice(1, -2).join('');
    for (const [profile, problem] of [
      [withRoots({ pem: key }), 'this holds no certificate'],
      [withClient({ key: { pem: key } }), 'needs both a cert and a key'],
      [withClient({ key: { pem: key }, cert: { pem: rootPem } }), 'not the key of the certificate'],
      [withClient({ key: { pem: cert }, cert: { pem: cert } }), 'not an unencrypted private key'],
      [withClient({ key: { path: key.slice(0, -30) }, cert: { pem: cert } }), 'has no END'],
      [withClient({ key: { path: body }, cert: { pem: cert } }), 'no PEM block'],
    ] as const) {
      expect(await refusal(profile))
        .to.contain(problem)
        .and.not.contain(body.slice(0, 20));
    }
  });
});
