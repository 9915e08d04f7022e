import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Client, credentials } from '@grpc/grpc-js';
import { connect } from '@hyperledger/fabric-gateway';
import { expect } from 'chai';
import { parse } from 'yaml';
import manifest from '../../package.json';
import { useScratch } from '../fabric/profile/scratch';
import { eventually } from '../fabric/support/lab';
import { TestNetwork } from '../fabric/support/testNetwork';
import { startProxy } from '../support/proxyProcess';
import { ROOT } from '../support/runNode';

describe('the sidecar manifest', () => {
  const { write } = useScratch();
  const opened: { close(): void }[] = [];
  after(() => opened.forEach((each) => each.close()));
  const pod = parse(readFileSync(path.join(ROOT, 'examples/proxy/sidecar.yaml'), 'utf8')).spec.template.spec;
  const [[application], [sidecar]] = [pod.containers, pod.initContainers];
  const variables: Record<string, string> = Object.fromEntries(sidecar.env.map(({ name, value }) => [name, value]));

  it('agrees with itself and with the package', () => {
    expect(application.env[0].value).to.equal(variables.RX_ENDORSE_LISTEN);
    expect(variables.RX_ENDORSE_METRICS).to.match(new RegExp(`:${sidecar.ports[0].containerPort}$`));
    expect(sidecar.image).to.equal(`rx-endorse-proxy:${manifest.version}`);
  });

  it('has variables that start a proxy, and probes that it answers', async () => {
    const network = await TestNetwork.start();
    opened.push(network);
    const { cert, key } = network.user();
    const [secret] = Object.entries({
      'cert.pem': cert,
      'key.pem': key,
      'tls-ca.pem': network.seed().tlsRootCert!,
    }).map(([name, text]) => path.dirname(write(name, text)));
    const mounted = Object.entries(variables).map(([name, value]) => [
      name,
      value.replace(sidecar.volumeMounts[0].mountPath, secret),
    ]);
    // Every address is replaced, so that the test stays on loopback.
    const proxy = await startProxy([], {
      ...Object.fromEntries(mounted),
      RX_ENDORSE_LISTEN: '127.0.0.1:0',
      RX_ENDORSE_METRICS: '127.0.0.1:0',
      RX_ENDORSE_PEER: ['peer0.org1', 'peer1.org1'].map((name) => network.peer(name).address).join(),
    });
    const client = new Client(proxy.address, credentials.createInsecure());
    opened.push(proxy, client);
    for (const { httpGet } of [sidecar.startupProbe, sidecar.readinessProbe, sidecar.livenessProbe]) {
      await eventually(async () =>
        expect((await fetch(`http://${proxy.metrics}${httpGet.path}`)).status).to.equal(200),
      );
    }
    const contract = connect({ client, ...network.user() })
      .getNetwork('lab')
      .getContract('majority');
    expect(Buffer.from(await contract.submitTransaction('put', 'key', 'value')).toString()).to.equal('value');
  });
});
