import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../../../network/eventually';
import { odd } from '../../../network/hooks';
import type { Attempt } from './attempt';
import type { Bystander } from './bystander';
import { gatewaysOf } from './call';
import type { Clients } from './clients';
import { killedBy, KINDS, struckBy, targetsOf, type Fault } from './faults';
import { NEWSROOMS, publish } from './news';
import { CALLERS, shapeNamed } from './shapes';

/** Takes the attempts of both clients through one fault together, and leaves the network whole again. */
export async function runSpell(attempts: readonly Attempt[], clients: Clients, bystander: Bystander): Promise<void> {
  const fault = attempts[0].trial.call.fault!;
  const calls = suffer(fault, attempts, clients);
  await Promise.all([calls, bystander.workBeside(calls, fault)]);
  if (struckBy(fault, 'cut connections', 'kill peer').length > 0) clients.renewStock();
  if (killedBy(fault).length > 0) await recover(clients);
  await bystander.workAfter(fault);
  bystander.expectUnharmed();
}

/** The fault begins by the calls' progress and not by the clock, so it finds them under way on any machine. */
async function suffer(fault: Fault, attempts: readonly Attempt[], clients: Clients): Promise<void> {
  const { point, peers, kind, ms } = fault;
  const targets = targetsOf(fault);
  const ended = new AbortController();
  let over: Promise<unknown> | undefined;

  async function strike(): Promise<void> {
    for (const attempt of attempts) attempt.seen.struck = attempt.awaiting ?? (attempt.hasEnded ? undefined : 'idle');
    const begun = Promise.all(targets.map((peer) => KINDS[kind].begin(peer, clients.links())));
    over = begun
      .then(() => sleep(ms, undefined, { signal: ended.signal }).catch(() => {}))
      .then(() => Promise.all(targets.map((peer) => KINDS[kind].end(peer, clients.links()))));
    await begun;
  }

  const proposesFirst = !point.endsWith('Endorse');
  if (proposesFirst) await Promise.all(attempts.map((attempt) => attempt.propose()));
  if (point.startsWith('before') || (proposesFirst && !attempts.some(({ isEndorsed }) => isEndorsed))) await strike();
  if (point === 'before Endorse' && kind === 'hold blocks') await publishPast(peers, clients);

  let [proposed, unsubmitted] = [0, attempts.filter(({ isEndorsed }) => isEndorsed).length];
  const strikeIf = (isDue: boolean): void => void (isDue && !over && strike());
  await Promise.all(
    attempts.map(async (attempt) => {
      if (!proposesFirst) await attempt.propose();
      strikeIf(point === 'during Endorse' && ++proposed >= attempts.length / 8);
      if (!attempt.isEndorsed) return;
      await attempt.submit();
      strikeIf(point === 'during Submit');
      const status = attempt.awaitStatus();
      strikeIf(point === 'during status' && --unsubmitted === 0);
      await status;
    }),
  );
  ended.abort();
  await over;
}

/**
 * Changes the news behind the back of lagging peers. Each of our clients writes it unless its own gateway lags, since
 * no client can know at once of another's write.
 */
function publishPast(lagging: readonly string[], clients: Clients): Promise<void> {
  const ahead = odd.peers.find(({ mspId }) => lagging.every((name) => odd.peer(name).mspId !== mspId))!;
  const callers = CALLERS.filter((caller) => gatewaysOf(caller).every((name) => !lagging.includes(name)));
  return publish(
    Object.entries(NEWSROOMS).flatMap(([channel, chaincode]) => [
      { session: clients.at(ahead), channel },
      ...callers
        .filter(({ mspId }) => shapeNamed(chaincode).members.includes(mspId))
        .map((caller) => ({ session: clients.ours(caller), channel })),
    ]),
  );
}

/** A Gateway finds its connection to a restarted peer broken only by using it. */
async function recover(clients: Clients): Promise<void> {
  await odd.heal();
  await Promise.all(
    odd.peers.map((peer) =>
      eventually(`the Gateway of ${peer.name}`, () => clients.at(peer).contract('all').newProposal('noop').endorse()),
    ),
  );
}
