import { isDeepStrictEqual } from 'node:util';
import { distinctUntilChanged, exhaustMap, type Observable, timer } from 'rxjs';
import type { Health } from '../channelReport';
import { HealthCheck } from '../inspect/health';
import type { ClientState } from '../state/clientState';
import { knowsUsers, reasonToRefuseAll } from './learnUsers';

/** A chaincode whose transactions the proxy must be able to serve to count as ready. */
export interface Check {
  readonly channel: string;
  readonly chaincode: string;
}

const CHECK_EVERY_MS = 2000;
const NO_CHANNEL = 'the proxy has read no channel yet, so calls go to the Gateway until that serves one of its users';

/** Each change in whether calls could be served. Probes read the latest, so that they cause no question to a peer. */
export function readiness(client: ClientState, checks: readonly Check[]): Observable<Health> {
  const health = new HealthCheck(client);
  const check = async (): Promise<Health> => {
    const ofChecks = checks.map(({ channel, chaincode }) => health.of(channel, chaincode));
    const all = await Promise.all([health.ofGateways(), ...ofChecks]);
    const refusal = reasonToRefuseAll(client);
    const problems = [...new Set([...all.flatMap((each) => each.problems), ...(refusal ? [refusal] : [])])];
    // The checks' warnings would repeat the changes of the peers.
    const warnings = [...all[0].warnings, ...(refusal || knowsUsers(client) ? [] : [NO_CHANNEL])];
    return { ready: problems.length === 0, problems, warnings };
  };
  return timer(0, CHECK_EVERY_MS, client.settings.clock.scheduler).pipe(
    exhaustMap(check),
    distinctUntilChanged<Health>(isDeepStrictEqual),
  );
}
