// The process under test: one client and the calls it is told to make. It keeps no record, so its heap is the client's.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeHeapSnapshot } from 'node:v8';
import { connect, type GrpcClient } from '@hyperledger/fabric-gateway';
import { createClient, readIdentity, readProfile } from 'rx-endorse/fabric';
import { poisson } from '../network/traffic';
import type { News, Order, Setup } from './messages';
import { Workload } from './workload';

const LATE_SPARES_MS = 1000;
const CALLERS = 64;

const tell = (news: News): void => void process.send!(news);

async function main({ profile, mspId, cert, key, maxInFlight, heapFile }: Setup): Promise<void> {
  const { identity, signer } = await readIdentity({ mspId, cert: { path: cert }, key: { path: key } });
  const client = createClient({ profile: await readProfile(profile), identity, signer, maxInFlight });

  const inFlight = new Set<string>();
  let peakInFlight = 0;
  client.events$.subscribe(({ type, transactionId: id }) => {
    if (type === 'selected') peakInFlight = Math.max(peakInFlight, inFlight.add(id).size);
    if (type !== 'completed') return;
    inFlight.delete(id);
    tell({ type, id });
  });

  let unaryCalls = 0;
  const makeUnaryRequest = (...args: unknown[]): unknown => {
    const [id, callback] = [String(unaryCalls++), args.pop() as (...result: unknown[]) => void];
    const counted = (...result: unknown[]): void => {
      tell({ type: 'callback', id });
      callback(...result);
    };
    return Reflect.apply(client.makeUnaryRequest, client, [...args, counted]);
  };
  const gateway = connect({ client: { makeUnaryRequest } as GrpcClient, identity, signer });
  const workload = new Workload(gateway.getNetwork('lab').getContract('majority'), tell);

  const calls = new Set<Promise<void>>();
  let load = new AbortController();

  function track(work: Promise<void>): void {
    const tracked: Promise<void> = work.then(() => void calls.delete(tracked));
    calls.add(tracked);
  }

  async function weigh(): Promise<void> {
    await Promise.all(calls);
    await sleep(LATE_SPARES_MS);
    writeHeapSnapshot(heapFile);
    const handles = fs.readdirSync('/dev/fd').length;
    const pending = client.snapshot().reduce((sum, peer) => sum + peer.pending, 0);
    tell({ type: 'weight', handles, pending, peakInFlight, unaryCalls });
  }

  process.on('message', (order: Order) => {
    load.abort();
    load = new AbortController();
    if (order.type === 'weigh') void weigh();
    if (order.type === 'load') void poisson(order.perSecond, load.signal, () => track(workload.call(order.phase)));
    if (order.type === 'work') {
      let left = order.calls;
      const work = async (): Promise<void> => {
        while (left-- > 0) await workload.call(order.phase);
      };
      for (let caller = 0; caller < CALLERS; caller++) track(work());
    }
    if (order.type === 'close') {
      gateway.close();
      client.close();
      process.disconnect();
    }
  });
  await weigh();
}

void main(JSON.parse(process.argv[2]!) as Setup);
