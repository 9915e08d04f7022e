import fs from 'node:fs';

export interface Heap {
  /** Objects, strings and buffers. */
  readonly dataBytes: number;
  /** What V8 has compiled, which grows for minutes as more of the program becomes hot. */
  readonly codeBytes: number;
}

interface Snapshot {
  readonly snapshot: { readonly meta: { readonly node_fields: string[]; readonly node_types: [string[]] } };
  readonly nodes: readonly number[];
}

/** Sums a V8 heap snapshot. */
export function readHeap(file: string): Heap {
  const { snapshot, nodes } = JSON.parse(fs.readFileSync(file, 'utf8')) as Snapshot;
  const { node_fields: fields, node_types: types } = snapshot.meta;
  const [type, size, code] = [fields.indexOf('type'), fields.indexOf('self_size'), types[0].indexOf('code')];
  const heap = { dataBytes: 0, codeBytes: 0 };
  for (let node = 0; node < nodes.length; node += fields.length) {
    heap[nodes[node + type] === code ? 'codeBytes' : 'dataBytes'] += nodes[node + size]!;
  }
  return heap;
}
