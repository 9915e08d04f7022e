import { isAlias, isMap, isScalar, isSeq, type ParsedNode, type YAMLMap, type YAMLSeq } from 'yaml';
import { quoted } from './inputError';
import { isRecord } from './keys';
import { inputLimits } from './limits';

/** For each list and mapping, the offset in the text of each of its entries. */
export type Offsets = WeakMap<object, Map<string, number>>;

/** Long text counts as several values, or a few aliases to it could stand for gigabytes. */
const CHARACTERS_PER_VALUE = 16;

interface Anchored {
  readonly value: unknown;
  readonly size: number;
  readonly height: number;
}

/**
 * Turns YAML nodes into plain values. The library's own conversion forgets where each value stood, limits aliases by
 * their number and not by what they expand to, and looks for repeated keys in quadratic time.
 */
export class YamlValues {
  readonly offsets: Offsets = new WeakMap();
  readonly #anchors = new Map<string, Anchored>();
  readonly #fail: (problem: string, offset: number) => never;
  #size = 0;
  #deepest = 0;

  constructor(fail: (problem: string, offset: number) => never) {
    this.#fail = fail;
  }

  convert(node: ParsedNode | null, depth = 0): unknown {
    if (node === null) return null;
    const [sizeBefore, deepestBefore] = [this.#size, this.#deepest];
    this.#deepest = depth;
    this.#size += 1 + (isScalar(node) ? Math.floor(node.source.length / CHARACTERS_PER_VALUE) : 0);
    const value = this.#valueOf(node, depth);
    if (this.#size > inputLimits.expandedValues) {
      this.#fail(`aliases expand to more than the limit of ${inputLimits.expandedValues} values`, node.range[0]);
    }
    if (this.#deepest > inputLimits.nesting) {
      this.#fail(`nested deeper than the limit of ${inputLimits.nesting} levels`, node.range[0]);
    }
    if (node.anchor) {
      this.#anchors.set(node.anchor, { value, size: this.#size - sizeBefore, height: this.#deepest - depth });
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return value;
  }

  #valueOf(node: ParsedNode, depth: number): unknown {
    if (isMap(node)) return this.#mapping(node, depth);
    if (isSeq(node)) return this.#list(node, depth);
    if (!isAlias(node)) return node.value;
    const anchored =
      this.#anchors.get(node.source) ??
      this.#fail(`the alias ${quoted(`*${node.source}`)} has no complete anchor above it`, node.range[0]);
    this.#size += anchored.size;
    this.#deepest = depth + anchored.height;
    return anchored.value;
  }

  #list(node: YAMLSeq.Parsed, depth: number): unknown[] {
    const list = node.items.map((item) => this.convert(item, depth + 1));
    this.offsets.set(list, new Map(node.items.map((item, index) => [String(index), item.range[0]])));
    return list;
  }

  #mapping(node: YAMLMap.Parsed, depth: number): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    const offsets = new Map<string, number>();
    const written = new Set<string>();
    for (const pair of node.items) {
      const offset = pair.key.range[0];
      const converted = this.convert(pair.key, depth + 1);
      if (typeof converted === 'object' && converted !== null) this.#fail('a key must be plain text', offset);
      const key = isScalar(pair.key) ? pair.key.source : String(converted);
      const value = this.convert(pair.value, depth + 1);
      if (key !== '<<') {
        if (written.has(key)) this.#fail(`the key ${quoted(key)} appears twice`, offset);
        written.add(key);
        entries.set(key, value);
        offsets.set(key, offset);
        continue;
      }
      for (const source of [value].flat()) {
        if (!isRecord(source)) this.#fail('"<<" merges only mappings', offset);
        for (const name of Object.keys(source).filter((inherited) => !entries.has(inherited))) {
          entries.set(name, source[name]);
          offsets.set(name, this.offsets.get(source)?.get(name) ?? offset);
        }
      }
    }
    const record = Object.fromEntries(entries);
    this.offsets.set(record, offsets);
    return record;
  }
}
