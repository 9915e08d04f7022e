import { createPrivateKey, generateKeyPairSync, verify } from 'node:crypto';
import path from 'node:path';
import { expect } from 'chai';
import { readIdentity, type IdentitySource } from '../../../lib/fabric/readIdentity';
import { newKey } from './keys';
import { useScratch } from './scratch';

const message = Buffer.from('a proposal');
const asOnWindows = (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');

describe('readIdentity', () => {
  const { write } = useScratch();
  const { cert, key } = newKey();
  const read = (source: Partial<IdentitySource>) => readIdentity({ mspId: 'Org1MSP', cert, key, ...source });
  const file = (name: string, content: string | Buffer) => ({ path: write(name, content) });
  const folderOf = (...files: { path: string }[]) => ({ path: path.dirname(files[0].path) });

  for (const [form, source] of Object.entries({
    text: () => ({}),
    bytes: () => ({ cert: Buffer.from(cert), key: Buffer.from(key) }),
    'text that lost its line breaks': () => ({ key: key.replaceAll('\n', ' ') }),
    'a key in SEC1 form': () => ({ key: createPrivateKey(key).export({ type: 'sec1', format: 'pem' }) }),
    'files in UTF-16 with CRLF': () => ({ cert: file('c', asOnWindows(cert)), key: file('k', asOnWindows(key)) }),
    'folders, with an older key and a hidden file': () => ({
      cert: folderOf(file('signcerts/cert.pem', cert), file('signcerts/.DS_Store', 'junk')),
      key: folderOf(file('keystore/a_sk', newKey().key), file('keystore/b_sk', key)),
    }),
  })) {
    it(`reads ${form}`, async () => {
      const { identity, signer, hash } = await read(source());
      expect(identity).to.deep.equal({ mspId: 'Org1MSP', credentials: Buffer.from(cert) });
      expect(verify('sha256', message, cert, await signer(hash(message)))).to.equal(true);
    });
  }

  it('signs the whole message with an Ed25519 key', async () => {
    const pair = newKey(generateKeyPairSync('ed25519'));
    const { signer, hash } = await read(pair);
    expect(verify(null, message, pair.cert, await signer(hash(message)))).to.equal(true);
  });

  const locked = { type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'secret' } as const;
  for (const [name, source, expected] of [
    ['a missing file', () => ({ key: { path: 'nowhere/keystore' } }), /^nowhere\/keystore: no such file$/],
    ['an empty folder', () => ({ cert: folderOf(file('empty/.keep', '')) }), /empty: this folder is empty$/],
    ['a key for a certificate', () => ({ cert: key }), /^cert: it holds no certificate$/],
    [
      'a certificate for a key',
      () => ({ key: file('swapped', cert) }),
      /swapped: it holds no unencrypted private key$/,
    ],
    ['an encrypted key', () => ({ key: createPrivateKey(key).export(locked) }), /^key: it holds no unencrypted/],
    ["another's key", () => ({ key: newKey().key }), /^key: it holds no private key that goes with the certificate$/],
    ['a key without its first line', () => ({ key: key.replace(/.*/, '') }), /^key: PEM block 1 has no BEGIN line$/],
    ['an RSA key', () => newKey(generateKeyPairSync('rsa', { modulusLength: 1024 })), /^key: Fabric takes only ECDSA/],
  ] as const) {
    it(`refuses ${name}`, async () => {
      expect(await read(source()).catch((error) => error.message)).to.match(expected);
    });
  }
});
