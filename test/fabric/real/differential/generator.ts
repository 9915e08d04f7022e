import { randomLcg } from 'd3-random';
import { OWN_IMPLICIT, type Step } from '../../../network/chaincode/script';
import { THROWN } from '../../../network/chaincode/thrown';
import { odd } from '../../../network/hooks';
import { isWrite, stepsOf, type Call, type Guard } from './call';
import { POINTS, type Fault } from './faults';
import { NEWSROOMS } from './news';
import { AT_ENDORSE, SCHEDULE, spellOf } from './schedule';
import { CALLERS, implicit, KEY_POLICIES, shapes, type Shape } from './shapes';

/** Peers stay slow for this many calls, which gives a client time to prefer others. */
const SPELL = 20;
const ORGANIZATIONS = ['Org1MSP', 'Org2MSP', 'Org3MSP'];

/** Draws calls that take each shape in turn. A seed always gives the same ones, and a longer list starts as a shorter. */
export function generateCalls(seed: number, count: number): Call[] {
  const draw = new Draw(seed);
  const table = shapes();
  let slow: string[] = [];
  return Array.from({ length: count }, (_call, index) => {
    if (index % SPELL === 0) slow = draw.slowPeers();
    return { ...draw.call(table[index % table.length]!), slow };
  });
}

/** Likewise, but each spell has a fault in place of slow peers. */
export function generateCallsUnderFaults(seed: number, count: number): Call[] {
  const draw = new Draw(seed);
  const table = shapes();
  let fault: Fault | undefined;
  return Array.from({ length: count }, (_call, index) => {
    if (fault?.spell !== spellOf(index)) fault = draw.fault(spellOf(index));
    return { ...draw.call(table[index % table.length]!, fault), fault };
  });
}

/** What the steps of one call share. */
interface Draft extends Pick<Call, 'caller' | 'operation' | 'fault'> {
  readonly guards: Guard[];
  keys: number;
}

class Draw {
  readonly #random: () => number;

  constructor(seed: number) {
    this.#random = randomLcg(seed);
  }

  slowPeers(): string[] {
    const names = odd.peers.map(({ name }) => name);
    const whole = this.#pick(['org1', 'org1', 'org2', 'org3']);
    return this.#chance(0.5) ? names.filter((name) => name.endsWith(whole)) : this.#some(names);
  }

  /** It mostly strikes where most callers are at home, and always spares an organisation's processes for the bystander. */
  fault(spell: number): Fault {
    const { kind, ms, points = POINTS, peers: given } = SCHEDULE[spell % SCHEDULE.length];
    const names = odd.peers.map(({ name }) => name);
    const whole = (organization: string) => names.filter((name) => name.endsWith(organization));
    const peers = this.#weighted<string[]>([
      [kind === 'hold blocks' ? 1 : 4, () => ['peer0.org1']],
      [kind === 'hold blocks' ? 4 : 1, () => ['peer1.org1', this.#pick(whole('org2'))]],
      [2, () => [this.#pick(names)]],
      [2, () => whole(this.#pick(['org1', 'org1', 'org2', 'org3']))],
      [kind === 'cut connections' || kind === 'hold replies' ? 2 : 0, () => names],
    ]);
    return { spell, kind, peers: given ?? peers, point: this.#pick(points), ms };
  }

  call(shape: Shape, fault?: Fault): Call {
    const guest = CALLERS.filter(({ mspId }) => shape.members.includes(mspId) && !ORGANIZATIONS.includes(mspId));
    const caller = this.#pick([...CALLERS.filter(({ mspId }) => shape.members.includes(mspId)), ...guest, ...guest]);
    // An Evaluate has ended before a fault at a later point begins.
    const evaluates = (!fault || AT_ENDORSE.includes(fault.point)) && this.#chance(fault ? 0.3 : 0.2);
    const draft: Draft = { caller, operation: evaluates ? 'evaluate' : 'submit', fault, guards: [], keys: 0 };
    const call: Call = {
      caller,
      operation: draft.operation,
      channel: shape.channel,
      chaincode: shape.name,
      steps: this.#steps(shape, draft, 3),
      guards: draft.guards,
      transient: this.#chance(0.35),
      organizations: this.#chance(0.1) ? this.#some(ORGANIZATIONS) : undefined,
    };
    // Every peer refuses a write beside a private range query, so few such calls are needed.
    const steps = stepsOf(call);
    const refused = steps.some(isWrite) && steps.some((step) => step.do === 'range' && step.collection);
    return refused && this.#chance(0.9) ? this.call(shape, fault) : call;
  }

  #steps(shape: Shape, draft: Draft, most: number): Step[] {
    return Array.from({ length: 1 + Math.floor(most * this.#random()) }, () => this.#step(shape, draft));
  }

  #step(shape: Shape, draft: Draft): Step {
    const collection = this.#collection(shape, draft);
    const callees = shapes().filter(({ channel, slot }) => channel === shape.channel && slot > shape.slot);
    const write = (action: 'put' | 'delete', guarded: boolean): Step => {
      const key = `key${draft.keys++}`;
      if (guarded && draft.operation === 'submit' && !collection?.startsWith(implicit(''))) {
        draft.guards.push({ chaincode: shape.name, collection, key, policy: this.#keyPolicy() });
      }
      return { do: action, collection, key };
    };
    // Steps favour what the fault can spoil: a read when peers lag, and a write when the proposal is over.
    const { kind, point = POINTS[0] } = draft.fault ?? {};
    const lagging = kind === 'hold blocks' && point === 'before Endorse';
    return this.#weighted<Step>([
      [AT_ENDORSE.includes(point) ? 24 : 70, () => write('put', false)],
      [12, () => write('put', true)],
      [3, () => write('delete', true)],
      [3, () => ({ do: 'guard', collection, key: `key${draft.keys++}`, policy: this.#keyPolicy() })],
      [14, () => ({ do: 'get', collection })],
      [12, () => ({ do: 'range', collection })],
      [collection ? 5 : 0, () => ({ do: 'hash', collection })],
      [6, () => ({ do: 'whoami', among: this.#chance(0.6) ? this.#some(ORGANIZATIONS) : undefined })],
      [8, () => this.#rejection(draft)],
      [callees.length > 0 ? 9 : 0, () => this.#callTo(this.#pick(callees), draft)],
      [lagging ? 70 : 7, () => this.#news(shape)],
    ]);
  }

  /** Calls between channels go one way only, so that no two can wait for each other's ledger. */
  #news({ name, channel, slot }: Shape): Step {
    const steps: Step[] = [{ do: 'news' }];
    const canReadOwn = slot === 0 || name === NEWSROOMS[channel];
    if (channel === 'lab' && (!canReadOwn || this.#chance(0.6))) {
      return { do: 'call', chaincode: NEWSROOMS.open, channel: 'open', steps };
    }
    return name === NEWSROOMS[channel] ? steps[0] : { do: 'call', chaincode: NEWSROOMS[channel], steps };
  }

  #callTo(callee: Shape, draft: Draft): Step {
    return { do: 'call', chaincode: callee.name, steps: this.#steps(callee, draft, 2) };
  }

  /** An Evaluate may go to either peer of an organisation, so there they must answer alike. */
  #rejection({ operation, caller }: Draft): Step {
    const onePeer = operation === 'submit' && this.#chance(0.3);
    const on = onePeer
      ? [this.#pick(odd.peers).name]
      : this.#chance(0.6)
        ? [this.#pick([...ORGANIZATIONS, caller.mspId, caller.mspId])]
        : this.#some(ORGANIZATIONS);
    return { do: 'reject', on, status: this.#pick([500, 403, THROWN, THROWN]), quote: this.#chance(0.15) };
  }

  #collection({ collections = [] }: Shape, { caller }: Draft): string | undefined {
    return this.#weighted<string | undefined>([
      [10, () => undefined],
      [collections.length > 0 ? 14 : 0, () => this.#pick(collections).name],
      [1.5, () => implicit(caller.mspId)],
      [1, () => implicit(this.#pick(ORGANIZATIONS))],
      [1, () => OWN_IMPLICIT],
    ]);
  }

  #keyPolicy(): string {
    return this.#pick(Object.keys(KEY_POLICIES));
  }

  #chance(probability: number): boolean {
    return this.#random() < probability;
  }

  #pick<T>(items: readonly T[]): T {
    return items[Math.floor(items.length * this.#random())]!;
  }

  /** At least one. */
  #some<T>(items: readonly T[]): T[] {
    const chosen = items.filter(() => this.#chance(0.5));
    return chosen.length > 0 ? chosen : this.#some(items);
  }

  #weighted<T>(choices: readonly [weight: number, make: () => T][]): T {
    let left = this.#random() * choices.reduce((sum, [weight]) => sum + weight, 0);
    return choices.find(([weight]) => (left -= weight) < 0)![1]();
  }
}
