import { createPrivateKey, createPublicKey, generateKeyPairSync, verify } from 'node:crypto';
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { readIdentity, type IdentitySource } from '../../../lib/fabric/identity/readIdentity';
import { newKey } from './keys';
import { rootPem, useScratch } from './scratch';

const message = Buffer.from('a proposal');
const locked = { type: 'pkcs8', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'secret' } as const;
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
    'a key folder with public, encrypted and damaged keys, other files and a folder': () => ({
      key: folderOf(
        file('mixed/1-pub', createPublicKey(key).export({ type: 'spki', format: 'pem' })),
        file('mixed/2-locked', createPrivateKey(newKey().key).export(locked)),
        file('mixed/3-cut', key.slice(0, 90)),
        file('mixed/4.der', Buffer.from([0x30, 0x81, 0, 0xff, 0])),
        file('mixed/5-old/key', newKey().key),
        file('mixed/6-empty', ''),
        file('mixed/README', 'Keep these secret'),
        file('mixed/z-priv', key),
      ),
    }),
    "one folder for both, with another's certificate first": () => {
      const folder = folderOf(file('both/ca.pem', rootPem), file('both/key.pem', key), file('both/user.pem', cert));
      return { cert: folder, key: folder };
    },
    'a folder of links': () => {
      const folder = folderOf(file('mounted/..data/key.pem', key));
      symlinkSync('..data/key.pem', path.join(folder.path, '../key.pem'));
      symlinkSync('nowhere', path.join(folder.path, '../dangling'));
      return { key: { path: path.dirname(folder.path) } };
    },
    'one file for both, and keeps the key out of the identity': () => {
      const both = file('both.pem', newKey().key + key + cert + rootPem);
      return { cert: both, key: both };
    },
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
    [
      'a folder without the key, naming what it could not read',
      () => ({ key: folderOf(file('lost/a_sk', newKey().key), file('lost/b_sk', key.slice(0, 90))) }),
      /lost: it holds no private key that goes with the certificate \(b_sk: PEM block 1 has no END PRIVATE KEY line\)$/,
    ],
    [
      'a curve that the native signer lacks',
      () => ({ ...newKey(generateKeyPairSync('ec', { namedCurve: 'secp256k1' })), native: true }),
      /^key: Fabric takes only ECDSA/,
    ],
    ['a key without its first line', () => ({ key: key.replace(/.*/, '') }), /^key: PEM block 1 has no BEGIN line$/],
    ['an RSA key', () => newKey(generateKeyPairSync('rsa', { modulusLength: 1024 })), /^key: Fabric takes only ECDSA/],
  ] as const) {
    it(`refuses ${name}`, async () => {
      expect(await read(source()).catch((error) => error.message)).to.match(expected);
    });
  }

  describe("of a wallet's .id file", () => {
    const entry = { credentials: { certificate: cert, privateKey: key }, mspId: 'ShopMSP', type: 'X.509', version: 1 };
    const json = (changes = {}) => JSON.stringify({ ...entry, ...changes });

    for (const [form, content] of Object.entries({
      'one line': json(),
      'UTF-16 with CRLF': asOnWindows(JSON.stringify(entry, null, 2)),
      'escaped signs and CRLF in the PEM': json().replaceAll('-', '\\u002d').replaceAll('\\n', '\\r\\n'),
    })) {
      it(`reads ${form}`, async () => {
        const { identity, signer, hash } = await readIdentity({ wallet: write('user.id', content) });
        expect(identity).to.deep.equal({ mspId: 'ShopMSP', credentials: Buffer.from(cert) });
        expect(verify('sha256', message, cert, await signer(hash(message)))).to.equal(true);
      });
    }

    it('takes another MSP id and the native signer', async () => {
      const { identity, signer } = await readIdentity({ wallet: write('user.id', json()), mspId: 'B', native: true });
      expect(identity.mspId).to.equal('B');
      expect(verify('sha256', message, cert, await signer(message))).to.equal(true);
    });

    for (const [content, problem] of [
      [
        json({ type: 'HSM-X.509', credentials: { certificate: cert } }),
        "its key is in an HSM; make the signer with fabric-gateway's newHSMSignerFactory",
      ],
      [json({ type: 'Idemix' }), 'only X.509 identities can be read, not "Idemix"'],
      [json({ mspId: 7 }), "not a wallet's .id file: it has no mspId"],
      [json({ credentials: { certificate: cert } }), "not a wallet's .id file: it has no privateKey"],
      ['null', "not a wallet's .id file: it has no type"],
      [key, "not a wallet's .id file: it is not valid JSON"],
      [
        json({ credentials: { certificate: rootPem, privateKey: key } }),
        'it holds no private key that goes with the certificate',
      ],
    ]) {
      it(`says: ${problem}`, async () => {
        const wallet = write('bad.id', content);
        expect(await readIdentity({ wallet }).catch((error) => error.message)).to.equal(`${wallet}: ${problem}`);
      });
    }
  });
});
