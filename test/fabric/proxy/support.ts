import { Client, credentials } from '@grpc/grpc-js';
import { connect, type ConnectOptions } from '@hyperledger/fabric-gateway';
import { seededRandom } from '../../../lib';
import type { ClientOptions } from '../../../lib/fabric';
import { ProxyServer, type ProxyOptions } from '../../../lib/fabric/proxy/proxyServer';
import { callsThrough, gate, onClock, type useLab } from '../support/lab';

type Options = Partial<ClientOptions> & Omit<ProxyOptions, 'client'>;

/** Gives a suite with a lab its way to start a proxy of Org1, and closes what a test opened. */
export function useProxy(lab: ReturnType<typeof useLab>) {
  let opened: { close(): void }[] = [];
  afterEach(() => opened.forEach((each) => each.close()));
  beforeEach(() => (opened = []));

  return async (options: Options = {}) => {
    const { network, clock } = lab;
    const client = {
      ...network.user(),
      peers: [network.seed()],
      random: seededRandom(1),
      ...onClock(clock),
      ...options,
    };
    const proxy = new ProxyServer({ ...options, client });
    // Time passes while the proxy has a call, and so not while that is on its way there.
    const relay = proxy.client.relay.bind(proxy.client);
    proxy.client.relay = (forwarded, callback) => {
      const { until, open } = gate();
      void clock.until(until);
      return relay(forwarded, (...result) => (open(), callback(...result)));
    };
    opened.push(proxy);
    const { port } = await clock.until(proxy.listen('127.0.0.1', 0));
    const grpc = new Client(`127.0.0.1:${port}`, credentials.createInsecure(), {
      'grpc.use_local_subchannel_pool': 1,
      'grpc.max_receive_message_length': -1,
    });
    opened.push(grpc);

    /** An application with the stock client, by default of a new user of Org1. */
    const application = (user: Partial<ConnectOptions> = network.user()) =>
      callsThrough(connect({ client: grpc, ...user } as ConnectOptions), proxy.client, network);
    return { proxy, grpc, application };
  };
}
