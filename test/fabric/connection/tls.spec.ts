import { promisify } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { expect } from 'chai';
import { Clock } from '../../../lib/fabric/clock';
import { VirtualScheduler } from '../../../lib/sim/virtualScheduler';
import { toEndpoint } from '../../../lib/fabric/connection/endpoint';
import { PeerConnection } from '../../../lib/fabric/connection/peerConnection';
import type { Certificate } from './certificate';
import { acceptedByGo, acceptedByGoAlone, type Chain, refusedByGo } from './chains';

const pemOf = (certificates: readonly Certificate[]) => Buffer.from(certificates.map(({ pem }) => pem).join(''));

/** `accepted`, or why the connection failed. */
async function verdictOn({ sent, trusted, name }: Chain, isSeed = false): Promise<string> {
  const server = new Server();
  const key = Buffer.from(sent[0].keys.privateKey.export({ type: 'pkcs8', format: 'pem' }));
  const credentials = ServerCredentials.createSsl(null, [{ private_key: key, cert_chain: pemOf(sent) }]);
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', credentials);
  const connection = new PeerConnection(
    { ...toEndpoint({ address: `127.0.0.1:${port}`, tlsRootCert: pemOf(trusted), serverNameOverride: name }), isSeed },
    {
      clientCertificate: undefined,
      channelOptions: undefined,
      failoverMs: 20_000,
      clock: new Clock(new VirtualScheduler()),
    },
  );
  try {
    await connection.ping(20_000);
    return 'accepted';
  } catch (error) {
    return (error as Error).message;
  } finally {
    connection.close();
    server.forceShutdown();
  }
}

describe("the check of a peer's TLS certificate", () => {
  for (const [name, chain] of Object.entries(acceptedByGo)) {
    it(`accepts ${name}`, async () => expect(await verdictOn(chain)).to.equal('accepted'));
  }

  for (const [name, chain] of Object.entries({ ...refusedByGo, ...acceptedByGoAlone })) {
    it(`refuses ${name}`, async () =>
      expect(await verdictOn(chain)).to.match(/certificate|extension|constraint|subtree/i));
  }

  it('takes a common name alone from a seed, as the stock client does', async () => {
    expect(await verdictOn(refusedByGo['a common name alone'], true)).to.equal('accepted');
    expect(await verdictOn(refusedByGo['another name'], true)).to.contain('altnames');
  });

  it('says why', async () => {
    expect(await verdictOn(refusedByGo['an expired root'])).to.contain('has expired');
    expect(await verdictOn(refusedByGo['another name'])).to.contain(
      "peer0.shop.test is not in the certificate's altnames: DNS:peer1.shop.test",
    );
  });
});
