import { EndorsementError } from '../../core/endorsementError';
import type { CallEvent } from '../../core/events';
import type { Outcome } from '../../core/outcome';
import type { Peer } from '../../core/peer';
import { asGiven } from '../../core/plainPeer';

interface OfPeer {
  readonly peer: Peer;
}

/** The outcome as the user gets it: with the user's own peers in place of our copies. */
export function outcomeAsGiven<T, V>(outcome: Outcome<T, V>): Outcome<T, V> {
  if (!(outcome.ok ? outcome.endorsements : outcome.error.stories).some(hasCopy)) {
    return outcome;
  }
  if (outcome.ok) {
    return { ...outcome, endorsements: outcome.endorsements.map(withGiven) };
  }
  const { reason, message, stories, missingOrganizations, cause } = outcome.error;
  const facts = { stories: stories.map(withGiven), missingOrganizations, cause };
  return { ...outcome, error: new EndorsementError(reason, message, facts) };
}

/** The event as the user's observer gets it. */
export function eventAsGiven<T, V>(event: CallEvent<T, V>): CallEvent<T, V> {
  if (event.type !== 'asked') {
    return withGiven(event);
  }
  const { candidates, chosen } = event.selection;
  return candidates.some(hasCopy) || chosen.some((peer) => asGiven(peer) !== peer)
    ? {
        ...event,
        selection: { ...event.selection, candidates: candidates.map(withGiven), chosen: chosen.map(asGiven) },
      }
    : event;
}

function hasCopy({ peer }: OfPeer): boolean {
  return asGiven(peer) !== peer;
}

function withGiven<E extends OfPeer>(item: E): E {
  return hasCopy(item) ? { ...item, peer: asGiven(item.peer) } : item;
}
