import { fork } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { eventually, useLab } from '../support/lab';

describe('a process that closes its Fabric client', () => {
  const lab = useLab();
  const cleanUps: (() => unknown)[] = [];
  afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));

  it('exits by itself, with a call, a stream and a TLS handshake still open', async () => {
    const mute = createServer((socket: Socket) => cleanUps.push(() => socket.destroy())).listen(0, '127.0.0.1');
    cleanUps.push(() => mute.close());
    await once(mute, 'listening');
    lab.network.peer('peer1.org3').advertisedAs = `127.0.0.1:${(mute.address() as AddressInfo).port}`;
    lab.network.peer('peer0.org3').freeze();
    lab.network.peer('peer1.org2').kill();

    const app = fork(path.join(__dirname, '../support/closingApp.ts'), { execArgv: ['-r', 'tsx/cjs'], silent: true });
    cleanUps.push(() => app.kill('SIGKILL'));
    const ended = Promise.all([once(app, 'exit'), text(app.stdout!), text(app.stderr!)]);
    const { cert, key } = lab.network.user();
    app.send({ cert, key, peers: [lab.network.seed()] });
    await once(app, 'message');
    await eventually(() => expect(lab.network.carrying('noop')).to.not.be.empty);
    app.disconnect();
    expect(await ended).to.eql([[0, null], '1 CANCELLED: the client is closed []\n', '']);
  });
});
