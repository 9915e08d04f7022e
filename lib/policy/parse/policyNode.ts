import { MAX_DEPTH, MAX_RULES } from '../limits';
import type { ImplicitMetaPolicy, Role } from '../policy';
import { PolicyError, quote } from '../policyError';
import { EXPECTED_ROLE, roleNamed } from '../roles';

const META_RULES: readonly ImplicitMetaPolicy['rule'][] = ['ANY', 'ALL', 'MAJORITY'];

/** A value of unknown shape inside a policy object, which knows its path so that errors can name it. */
export class PolicyNode {
  readonly value: unknown;
  readonly #path: string;
  readonly #seen: { rules: number };

  constructor(value: unknown, path = '', seen = { rules: 0 }) {
    this.value = value;
    this.#path = path;
    this.#seen = seen;
  }

  keys(): string[] {
    return Object.keys(this.#record());
  }

  has(name: string): boolean {
    return (this.get(name).value ?? null) !== null;
  }

  /** The field of this name, in any letter case and with or without underscores, or else the `fallback`. */
  get(name: string, fallback?: unknown): PolicyNode {
    const key = this.keys().find((other) => folded(other) === folded(name));
    const value = key === undefined ? fallback : this.#record()[key];
    return new PolicyNode(value, this.#path === '' ? name : `${this.#path}.${name}`, this.#seen);
  }

  items(): PolicyNode[] {
    if (!Array.isArray(this.value)) this.fail('a list');
    if (this.value.length > MAX_RULES) this.fail(`at most ${MAX_RULES} items`);
    return Array.from(this.value, (item, index) => new PolicyNode(item, `${this.#path}[${index}]`, this.#seen));
  }

  /** The items of a gate at this depth, counted against the limits. */
  rules(depth: number): PolicyNode[] {
    if (depth > MAX_DEPTH) throw new PolicyError(`Invalid policy: more than ${MAX_DEPTH} levels of nesting`);
    const rules = this.items();
    this.#seen.rules += rules.length;
    if (this.#seen.rules > MAX_RULES) throw new PolicyError(`Invalid policy: more than ${MAX_RULES} rules`);
    return rules;
  }

  text(expected: string): string {
    return typeof this.value === 'string' && this.value !== '' ? this.value : this.fail(expected);
  }

  role(): Role {
    return roleNamed(this.text(EXPECTED_ROLE)) ?? this.fail(EXPECTED_ROLE);
  }

  metaRule(): ImplicitMetaPolicy['rule'] {
    const expected = 'ANY, ALL or MAJORITY';
    return META_RULES.find((rule) => rule === this.text(expected).toUpperCase()) ?? this.fail(expected);
  }

  /** A whole number from zero up, quoted or not. */
  count(): number {
    const digits = typeof this.value === 'number' ? String(this.value) : this.value;
    return typeof digits === 'string' && /^\d{1,9}$/.test(digits) ? Number(digits) : this.fail('a whole number');
  }

  fail(expected: string): never {
    const place = this.#path === '' ? '' : ` at ${this.#path}`;
    throw new PolicyError(`Invalid policy${place}: expected ${expected}, found ${describe(this.value)}`);
  }

  #record(): Record<string, unknown> {
    if (typeof this.value !== 'object' || this.value === null || Array.isArray(this.value)) this.fail('an object');
    return this.value as Record<string, unknown>;
  }
}

function folded(key: string): string {
  return key.toLowerCase().replaceAll('_', '');
}

function describe(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string') return quote(value);
  if (value === null || typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return 'a list';
  if (typeof value !== 'object') return `a ${typeof value}`;
  const keys = Object.keys(value);
  return keys.length === 0 ? 'an empty object' : `an object with ${quote(keys.join(', '))}`;
}
