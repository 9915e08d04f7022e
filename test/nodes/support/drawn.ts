import { node, type Definition } from './flow';

/** A drawing with these parts, each a kind of node and its settings, between `pending` and `replicate`. */
export function drawn(parts: Record<string, object>): Definition[] {
  const ids = [...Object.keys(parts), 'replicate'];
  return [
    node('pending', 'pending', { seed: 7 }, ids[0], 'failed'),
    ...Object.entries(parts).map(([kind, settings], at) => node(kind, kind, settings, ids[at + 1])),
    node('replicate', 'replicate', {}, ['quorum', 'pending']),
    node('quorum', 'quorum', {}, 'ok', 'failed', 'replicate'),
  ];
}

/** OPEN from its parts, entered at `pending` and ending at `ok` and `failed`. `changes` replace nodes of the same id. */
export function drawnOpen(...changes: Definition[]): Definition[] {
  const parts = [
    node('pending', 'pending', { seed: 7 }, 'select', 'failed'),
    node('select', 'select', {}, 'probe'),
    node('probe', 'probe', {}, 'replicate'),
    node('replicate', 'replicate', {}, ['quorum', 'pending']),
    node('quorum', 'quorum', {}, 'ok', 'failed', 'replicate'),
  ];
  return [...parts.filter(({ id }) => !changes.some((change) => change.id === id)), ...changes];
}
