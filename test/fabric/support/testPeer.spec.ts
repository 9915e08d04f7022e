import { once } from 'node:events';
import net from 'node:net';
import { Duplex, PassThrough } from 'node:stream';
import tls from 'node:tls';
import { expect } from 'chai';
import { TestNetwork } from './testNetwork';

describe('a killed test peer', () => {
  it('drops a connection that is still in its TLS handshake', async () => {
    const network = await TestNetwork.start({ organizations: 1, peersPerOrganization: 1 });
    const { address, tlsRootCert, serverNameOverride } = network.seed();
    const socket = net.connect(Number(address.split(':')[1]), '127.0.0.1').on('error', () => {});
    const [toPeer, fromPeer] = [new PassThrough(), new PassThrough()];
    const client = tls.connect({
      socket: Duplex.from({ readable: fromPeer, writable: toPeer }),
      ca: tlsRootCert,
      servername: serverNameOverride,
      ALPNProtocols: ['h2'],
    });
    toPeer.pipe(socket);

    // The peer has answered the client's hello, and the client has not heard it yet.
    await once(socket, 'readable');
    network.close();
    socket.pipe(fromPeer);

    const fate = await new Promise((resolve) => {
      client.on('error', () => {}).once('data', () => resolve('served'));
      socket.once('close', () => resolve('dropped'));
    });
    socket.destroy();
    expect(fate).to.equal('dropped');
  });
});
