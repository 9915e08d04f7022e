import { MAX_SEARCH_STEPS } from './limits';
import { mightPass, type Supply } from './outlook';
import type { Endorser, ResolvedPolicy, Role } from './policy';
import { admits, roleOf } from './roles';
import { satisfies } from './satisfies';
import { tallyOf } from './tally';
import { byOrganization, principalsOf } from './tree';

/** An endorser with its role spelled out. One for each place in the list, even if an object is listed twice. */
interface Signer<E> {
  readonly mspId: string;
  readonly role: Role;
  readonly endorser: E;
}

/** `minimalSubset` for a policy whose rules compete for signatures, where more endorsers can do harm. */
export function searchSubset<E extends Endorser>(policy: ResolvedPolicy, endorsers: readonly E[]): E[] | undefined {
  const search = new Search<E>(policy);
  const signers = search.usable(endorsers);
  let best = search.within(signers);
  if (best === undefined) return undefined;

  // Having an accepted subset only gets easier as the prefix grows, so bisection finds the shortest.
  let length = signers.length;
  for (let tooShort = -1; length - tooShort > 1;) {
    const middle = (tooShort + length) >> 1;
    const found = search.within(signers.slice(0, middle));
    if (found) [best, length] = [found, middle];
    else tooShort = middle;
  }

  // A signer may be spare only together with another, so each removal is a search of its own.
  for (const signer of signers.slice(0, length).reverse()) {
    if (best.includes(signer)) best = search.within(best.toSpliced(best.indexOf(signer), 1)) ?? best;
  }
  return best.map(({ endorser }) => endorser);
}

/** Branch and bound over what each organisation contributes, within one budget of steps. */
class Search<E extends Endorser> {
  readonly #policy: ResolvedPolicy;
  readonly #principals;
  readonly #cost: number;
  #steps = 0;

  constructor(policy: ResolvedPolicy) {
    this.#policy = policy;
    this.#principals = byOrganization(principalsOf(policy));
    this.#cost = tallyOf(policy).size;
  }

  /** Leaves out the endorsers that no principal could reach, because enough of their kind come before them. */
  usable(endorsers: readonly E[]): Signer<E>[] {
    const signers: Signer<E>[] = [];
    const kept = new Map<string, Partial<Record<Role, number>>>();
    for (const endorser of endorsers) {
      const { mspId } = endorser;
      const role = roleOf(endorser);
      const counts = kept.get(mspId) ?? {};
      const earlier = counts[role] ?? 0;
      if (earlier >= (this.#principals.get(mspId)?.filter((principal) => admits(principal, role)).length ?? 0))
        continue;
      counts[role] = earlier + 1;
      kept.set(mspId, counts);
      signers.push({ mspId, role, endorser });
    }
    return signers;
  }

  /** Some of the signers, in an order that Fabric accepts. */
  within(signers: Signer<E>[]): Signer<E>[] | undefined {
    if (satisfies(this.#policy, signers)) return signers;
    const groups = [...byOrganization(signers)];
    const supplies = new Map(groups.map(([mspId, group]) => [mspId, supplyOf(group, 0)]));
    if (!mightPass(this.#policy, supplies)) return undefined;
    // The most contested organisations decide the most, so they are settled first.
    groups.sort(([a], [b]) => this.#mentions(b) - this.#mentions(a));
    return this.#settle(groups, signers, supplies);
  }

  /** Tries each line-up of the first open organisation, while the other open ones send everybody. */
  #settle(open: [string, Signer<E>[]][], signers: Signer<E>[], supplies: Map<string, Supply>): Signer<E>[] | undefined {
    const [first, ...rest] = open;
    if (first === undefined) return undefined;
    const [mspId, group] = first;
    for (const lineUp of lineUps(group, this.#mentions(mspId))) {
      this.#steps += this.#cost + signers.length;
      if (this.#steps > MAX_SEARCH_STEPS) return undefined;
      supplies.set(mspId, supplyOf(lineUp, lineUp.length));
      if (!mightPass(this.#policy, supplies)) continue;
      const tried = withLineUp(signers, mspId, lineUp);
      const found = satisfies(this.#policy, tried) ? tried : this.#settle(rest, tried, supplies);
      if (found) return found;
    }
    supplies.set(mspId, supplyOf(group, 0));
    return undefined;
  }

  #mentions(mspId: string): number {
    return this.#principals.get(mspId)?.length ?? 0;
  }
}

function supplyOf(signers: Supply['signers'], least: number): Supply {
  return { signers, least, most: signers.length };
}

/** Each sequence of up to `room` signers that differs in its roles, earlier signers and longer sequences first. */
function* lineUps<S extends { role: Role }>(signers: readonly S[], room: number): Generator<S[]> {
  if (signers.every(({ role }) => role === signers[0]?.role)) {
    for (let length = Math.min(room, signers.length); length >= 0; length--) yield signers.slice(0, length);
    return;
  }
  for (const [index, signer] of room > 0 ? signers.entries() : []) {
    if (signers.findIndex(({ role }) => role === signer.role) < index) continue;
    for (const rest of lineUps(signers.toSpliced(index, 1), room - 1)) yield [signer, ...rest];
  }
  yield [];
}

/** Puts the line-up into the places that the organisation holds, and leaves out any places beyond it. */
function withLineUp<E>(signers: Signer<E>[], mspId: string, lineUp: Signer<E>[]): Signer<E>[] {
  let next = 0;
  return signers
    .map((signer) => (signer.mspId === mspId ? lineUp[next++] : signer))
    .filter((signer) => signer !== undefined);
}
