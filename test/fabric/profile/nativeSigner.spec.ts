import { createHash, createPublicKey, generateKeyPairSync } from 'node:crypto';
import { Client, credentials } from '@grpc/grpc-js';
import { connect } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import fc from 'fast-check';
import { readIdentity } from '../../../lib/fabric/identity/readIdentity';
import { signatureCheck } from '../../../lib/fabric/transport/signature';
import { newKey } from './keys';

describe('the native signer', () => {
  for (const [name, pair] of Object.entries({
    'P-256': generateKeyPairSync('ec', { namedCurve: 'P-256' }),
    'P-384': generateKeyPairSync('ec', { namedCurve: 'P-384' }),
    Ed25519: generateKeyPairSync('ed25519'),
  })) {
    const pems = newKey(pair);
    const read = () => readIdentity({ mspId: 'Org1MSP', ...pems, native: true });

    it(`makes only signatures that Fabric accepts, with ${name}`, async () => {
      const { signer, hash } = await read();
      // It takes strict DER and a low S only. One signature in 256 has a shorter S.
      const accepts = signatureCheck(createPublicKey(pems.key), 'SHA2');
      const signs = fc.asyncProperty(fc.uint8Array({ minLength: 49, maxLength: 200 }), async (message) =>
        accepts([message], await signer(hash(message))),
      );
      await fc.assert(signs, { seed: 1, numRuns: name === 'P-256' ? 2000 : 100 });
    });

    it(`refuses a digest, with ${name}`, async () => {
      const { signer } = await read();
      for (const algorithm of ['sha256', 'sha384']) {
        const outcome = await signer(createHash(algorithm).digest()).catch((error) => error.message);
        expect(outcome).to.contain('pass the hash from readIdentity');
      }
    });
  }

  it('says what is missing when connect is not given its hash', async () => {
    const { identity, signer } = await readIdentity({ mspId: 'Org1MSP', ...newKey(), native: true });
    const client = new Client('127.0.0.1:1', credentials.createInsecure());
    const contract = connect({ client, identity, signer }).getNetwork('lab').getContract('basic');
    const outcome = await contract.evaluateTransaction('get').catch((error) => error.message);
    client.close();
    expect(outcome).to.contain('pass the hash from readIdentity');
  });
});
