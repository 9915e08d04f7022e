import { generateKeyPairSync } from 'node:crypto';
import { expect } from 'chai';
import fc from 'fast-check';
import { looksLikeKey, withoutKeys } from '../../nodes/rules/keys';
import { Credential } from '../fabric/support/authority';
import { network, node } from './support/flow';
import { flow, useFlows } from './support/hooks';

const ec = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey;
const pem = ec.export({ type: 'pkcs8', format: 'pem' }) as string;
const der = ec.export({ type: 'pkcs8', format: 'der' });
const derOf = ({ privateKey }, type = 'pkcs8') => privateKey.export({ type, format: 'der' }).toString('base64');

const FORMS = {
  PEM: pem,
  'PEM on one line': pem.replaceAll('\n', ' '),
  'the body of a PEM file': pem.replace(/-----.*\n/g, '').replaceAll('\n', ' '),
  'PEM in base64': Buffer.from(pem).toString('base64'),
  'PEM in a URL': encodeURIComponent(pem),
  'a wallet': JSON.stringify({ credentials: { privateKey: pem } }),
  'PKCS#8 in base64': der.toString('base64'),
  'PKCS#8 in base64url': der.toString('base64url'),
  'PKCS#8 in hexadecimal': der.toString('hex'),
  'SEC 1': derOf({ privateKey: ec }, 'sec1'),
  Ed25519: derOf(generateKeyPairSync('ed25519')),
  RSA: derOf(generateKeyPairSync('rsa', { modulusLength: 1024 }), 'pkcs1'),
  JWK: JSON.stringify(ec.export({ format: 'jwk' })),
};

describe('text that looks like a private key', () => {
  for (const [name, text] of Object.entries(FORMS)) {
    it(`is found as ${name}, also after a folder in an error`, () => {
      expect(looksLikeKey(text)).to.equal(true);
      expect(withoutKeys(`/srv/app/${text}: no such file`))
        .to.include('[a private key]')
        .and.not.include(name === 'JWK' ? text.slice(-30) : text.slice(45, 62));
    });
  }

  it('is no certificate, hash, path or policy', () => {
    const hash = 'ab12'.repeat(16);
    const others = [
      new Credential('A', 'ca').cert,
      hash,
      `/msp/keystore/${hash}_sk`,
      "AND('Org1MSP.peer', 'Org2MSP.peer')",
      'the private key is missing',
    ];
    expect(others.filter(looksLikeKey)).to.eql([]);
    fc.assert(
      fc.property(
        fc.oneof(fc.string({ size: 'large' }), fc.base64String({ minLength: 40 })),
        (text) => withoutKeys(text) === text,
      ),
      { seed: 1 },
    );
  });
});

describe('a key in the wrong place', () => {
  useFlows();

  it('reaches no error and no log, from a setting or from a message', async () => {
    const key = FORMS['PKCS#8 in base64'];
    const told: unknown[] = [];
    for (const name of ['profileFile', 'privateKeyFile', 'channel', 'policy', 'strategy', 'home']) {
      const settings = { kind: 'fabric', profileFile: 'absent.yaml', [name]: key };
      told.push((await flow.runtime.admin('rx-endorse/test-connection', { body: { settings } })).json);
    }
    await flow.deploy([network(), node('endorse', 'endorse'), node('endorse', 'wrong', { strategy: key })]);
    for (const msg of [{ strategy: key }, { policy: key }, { peers: [key] }])
      told.push((await flow.ask('endorse', msg, 'caught')).error);
    expect((JSON.stringify(told) + flow.told()).toLowerCase())
      .to.include('looks like a private key')
      .and.not.include(key.slice(50, 70).toLowerCase());
  });
});
