import { once } from 'node:events';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import path from 'node:path';
import { promisify } from 'node:util';
import * as grpc from '@grpc/grpc-js';
import { expect } from 'chai';
import { ClosableCredentials } from '../../../lib/fabric/connection/credentials';
import { useFolder } from '../../support/files';
import { ROOT } from '../../support/runNode';
import { Certificate, says } from './certificate';

const GRPC = path.dirname(require.resolve('@grpc/grpc-js/package.json'));
const unchanged = (bytes: Buffer) => bytes;

/** What a later grpc-js might do to its internals, as replacements in its code. */
const CHANGES: Record<string, [RegExp, string][]> = {
  'renames the maker of connectors': [[/_createSecureConnector/g, '_createConnector']],
  'renames its other members': [
    [/\b_isSecure/g, '_hasTls'],
    [/\b_equals/g, '_isSameAs'],
    [/getCallCredentials/g, 'callCredentialsOf'],
  ],
  'no longer waits for a connector': [
    [/await secureConnector\.waitForReady\(\);/g, ''],
    [/waitForReady\(\) \{/g, 'unused() {'],
  ],
  'makes the wait a plain question': [
    [/await secureConnector\.waitForReady\(\);/g, 'if (secureConnector.waitForReady() !== true) throw new Error();'],
    [/waitForReady\(\) \{\s*return Promise\.resolve\(\);/g, 'waitForReady() { return true;'],
  ],
  'hands a value from the wait to a new method': [
    [/await secureConnector\.waitForReady\(\);/g, 'secureConnector.redeem(await secureConnector.waitForReady());'],
    [
      /waitForReady\(\) \{\s*return Promise\.resolve\(\);/g,
      '#ticket = {}; redeem(ticket) { if (ticket !== this.#ticket) throw new Error(); } async waitForReady() { return this.#ticket;',
    ],
  ],
  'wraps and freezes its connectors': [
    [/return (new SecureConnectorImpl\(.*\));/g, 'return Object.freeze({ made: $1, waitForReady() {} });'],
    [
      /(credentials\._createSecureConnector\(channelTarget, options\));/g,
      '$1; this.secureConnector.waitForReady(); this.secureConnector = this.secureConnector.made;',
    ],
  ],
};

describe('ClosableCredentials', () => {
  const folder = useFolder();
  const certificate = new Certificate('peer', [says.names('peer')]);
  const pem = Buffer.from(certificate.pem);
  const server = new grpc.Server();
  let address: string;

  before(async () => {
    const key = Buffer.from(certificate.keys.privateKey.export({ type: 'pkcs8', format: 'pem' }));
    const credentials = grpc.ServerCredentials.createSsl(null, [{ private_key: key, cert_chain: pem }]);
    server.register('/echo', (call, answer) => answer(null, call.request), unchanged, unchanged, 'unary');
    address = `127.0.0.1:${await promisify(server.bindAsync.bind(server))('127.0.0.1:0', credentials)}`;
    fs.symlinkSync(path.join(ROOT, 'node_modules'), folder.path('node_modules'));
  });
  after(() => server.forceShutdown());

  function open(library: typeof grpc, target: string) {
    const credentials = new ClosableCredentials(library.ChannelCredentials.createSsl(pem));
    const client = new library.Client(target, credentials.grpc, { 'grpc.ssl_target_name_override': 'peer' });
    const call = promisify(client.makeUnaryRequest.bind(client, '/echo', unchanged, unchanged));
    const close = () => (client.close(), credentials.close());
    return { credentials, echo: async (text: string) => String(await call(Buffer.from(text)).finally(close)), close };
  }

  function changedCopy(name: string, replacements: [RegExp, string][]): typeof grpc {
    const copy = folder.path(name);
    for (const part of ['package.json', 'build/src']) {
      fs.cpSync(path.join(GRPC, part), path.join(copy, part), {
        recursive: true,
        filter: (file) => !/\.(map|ts)$/.test(file),
      });
    }
    const sources = fs.readdirSync(path.join(copy, 'build/src')).filter((file) => file.endsWith('.js'));
    for (const [pattern, replacement] of replacements) {
      const files = sources.map((file) => path.join(copy, 'build/src', file));
      const found = files.filter((file) => fs.readFileSync(file, 'utf8').search(pattern) >= 0);
      expect(found, String(pattern)).to.not.be.empty;
      found.forEach((file) => fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(pattern, replacement)));
    }
    return createRequire(__filename)(copy);
  }

  it('ends a handshake that never finishes', async () => {
    const mute = createServer().listen(0, '127.0.0.1');
    await once(mute, 'listening');
    const { echo, close } = open(grpc, `127.0.0.1:${(mute.address() as AddressInfo).port}`);
    const outcome = echo('hello').catch(() => 'failed');
    const [socket] = (await once(mute, 'connection')) as [Socket];
    close();
    await once(socket.resume(), 'close');
    mute.close();
    expect(await outcome).to.equal('failed');
  });

  for (const [change, replacements] of Object.entries(CHANGES)) {
    it(`still connects when grpc-js ${change}`, async () => {
      expect(await open(changedCopy(change, replacements), address).echo('hello')).to.equal('hello');
    });
  }
});
