import type { CallOptions } from '@grpc/grpc-js';
import { common, peer } from '@hyperledger/fabric-protos';
import { firstValueFrom, map, NEVER, type Observable, onErrorResumeNextWith, toArray } from 'rxjs';
import { isRefusal, type Queries } from '../channel/queries';
import { calendarTime } from '../clock';
import { failover } from '../connection/failover';
import type { PeerConnection } from '../connection/peerConnection';
import { connectionsOf } from '../gateway/callGateway';
import type { ClientState } from '../state/clientState';
import { decode } from '../wire/decode';
import { blockNumberIn, FILTERED_BLOCKS, signBlockRequest } from '../wire/deliver';
import type { Simulation } from '../wire/simulation';

const NEWEST_TIMEOUT_MS = 5000;

/** The ledger's height. `undefined` if peers are there but do not tell, since events need no right to query the ledger. */
export async function askHeight(
  client: ClientState,
  channel: string,
  queries: Queries,
  options: CallOptions,
): Promise<number | undefined> {
  const proposal = await queries.propose('qscc', 'GetChainInfo', channel);
  const gateways = (): PeerConnection[] => connectionsOf(client.gateways('query', channel));
  try {
    const heightIn = ({ result }: Simulation): number => decode(common.BlockchainInfo, result).getHeight();
    return await queries.evaluate(proposal, heightIn, { options });
  } catch (error) {
    if (!isRefusal(error) && !gateways().some(({ state }) => state === 'ready')) {
      throw error;
    }
  }

  // Whoever may read events may as a rule read filtered blocks, and the newest tells the height too.
  const request = await signBlockRequest(queries.signing, { channel, startBlock: undefined, isSingle: true });
  const deadline = calendarTime().getTime() + NEWEST_TIMEOUT_MS;
  const newest = (connection: PeerConnection): Observable<number> =>
    connection.stream(FILTERED_BLOCKS, request, NEVER, { ...options, deadline }).pipe(
      onErrorResumeNextWith(),
      toArray(),
      map(([first]) => {
        const number = first && blockNumberIn(decode(peer.DeliverResponse, first));
        if (number === undefined) {
          throw new Error('it sent no block');
        }
        return number + 1;
      }),
    );
  const patience = { retryable: () => true, outweighsSilence: () => true, scheduler: client.settings.clock.scheduler };
  return firstValueFrom(failover(gateways(), newest, patience)).catch(() => undefined);
}
