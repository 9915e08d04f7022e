import { choose } from '../operators/choose';
import type { Strategy } from '../core/strategy';

/** Asks every peer that can count towards the policy: the quickest on an idle network, and the dearest. */
export const all: Strategy = () => choose(Infinity);
