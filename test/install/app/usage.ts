// An app's use of each entry. It is compiled as an ES module and as CommonJS, beside the installed package.
import { connect } from '@hyperledger/fabric-gateway';
import { endorse, open, type Outcome, parsePolicy, satisfies } from 'rx-endorse';
import { type ClientOptions, createClient } from 'rx-endorse/fabric';
import { parseScenario, simulate } from 'rx-endorse/sim';
import { firstValueFrom, of } from 'rxjs';

export const gatewayFor = (options: ClientOptions) => connect({ ...options, client: createClient(options) });

// @ts-expect-error Types that had decayed to `any` would let these pass.
export const wrong = () => satisfies(1, []);
// @ts-expect-error As above.
export const wrongClient = () => createClient({});
// @ts-expect-error As above.
export const wrongSeed = async (): Promise<string> => (await parseScenario({})).seed;

async function main() {
  const peers = [{ id: 'a', mspId: 'A' }];
  const endorsing = endorse({
    peers,
    policy: "OR('A.peer')",
    strategy: open,
    transport: () => of({ value: 'signed' }),
  });
  const outcome: Outcome = await firstValueFrom(of({ payload: 1 }).pipe(endorsing));
  const { results } = await simulate(await parseScenario({ transactions: 200, strategies: ['open'] }), { workers: 1 });
  return {
    satisfied: satisfies(parsePolicy("AND('A.peer','B.peer')"), peers),
    endorsed: outcome.ok,
    simulated: results.map(({ strategy, failed }) => [strategy, failed]),
    createClient: typeof createClient,
  };
}

void main().then((facts) => console.log(JSON.stringify(facts)));
