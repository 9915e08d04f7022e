import { node, type Definition } from './flow';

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
