import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import type { InputDocument, Path } from '../../input/document';
import { InputError, quoted, type Place } from '../../input/inputError';
import { findKey, isRecord } from '../../input/keys';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Source {
  readonly file: string;
  readonly document: InputDocument;
  readonly env: Environment;
}

const PLACEHOLDER = /\$\{([A-Za-z_]\w*)(?::-([^{}]*))?\}/g;

/**
 * A value of a profile that knows where it stands. Keys match in any letter case. Placeholders are filled in only when
 * text is read, so a variable that some other tool's section needs may stay unset.
 */
export class Entry {
  constructor(
    readonly source: Source,
    readonly value: unknown = source.document.value,
    private readonly path: Path = [],
  ) {}

  get present(): boolean {
    return this.value !== undefined && this.value !== null && this.value !== '';
  }

  get place(): Place {
    return this.source.document.placeOf(this.path);
  }

  /** The entry under the first of these keys that has a value. */
  get(...names: [string, ...string[]]): Entry {
    const record = this.record();
    const children = names.map((name) => findKey(record, name) ?? name).map((key) => this.child(key, record[key]));
    return children.find((child) => child.present) ?? this.child(names[0], undefined);
  }

  /** The keys and entries of a mapping. */
  entries(): [string, Entry][] {
    return Object.entries(this.record()).map(([key, value]) => {
      const child = this.child(key, value);
      return [child.fill(key).trim(), child];
    });
  }

  /** The entries of a list. A lone value counts as a list of one. */
  items(): Entry[] {
    const items = Array.isArray(this.value) ? this.value.map((item, index) => this.child(index, item)) : [this];
    return items.filter((item) => item.present);
  }

  /** Trimmed text, or `undefined` for none. Placeholders named in `kept` are left as they are. */
  text(kept: readonly string[] = []): string | undefined {
    if (!this.present) return undefined;
    if (typeof this.value === 'object') return this.fail('expected text');
    return this.fill((this.value as string | number | boolean).toString(), kept).trim() || undefined;
  }

  flag(): boolean | undefined {
    const text = this.text();
    if (text === undefined) return undefined;
    if (/^(true|yes|on|1)$/i.test(text)) return true;
    return /^(false|no|off|0)$/i.test(text) ? false : this.fail(`expected true or false, not ${quoted(text)}`);
  }

  fail(problem: string): never {
    const path = this.path.map((step) => String(step).slice(0, 80)).join(' > ');
    throw new InputError(path ? `${path}: ${problem}` : problem, this.place);
  }

  private record(): Record<string, unknown> {
    if (!this.present) return {};
    return isRecord(this.value) ? this.value : this.fail('expected keys and values');
  }

  private child(step: string | number, value: unknown): Entry {
    return new Entry(this.source, value ?? null, [...this.path, step]);
  }

  private fill(text: string, kept: readonly string[] = []): string {
    return text.replace(PLACEHOLDER, (placeholder, name: string, fallback?: string) => {
      if (kept.includes(name)) return placeholder;
      const value = variable(this.source.env, name, fallback);
      if (typeof value === 'string' && (value !== '' || fallback === undefined)) return value;
      return fallback ?? this.fail(`the environment variable ${quoted(name)} is not set`);
    });
  }
}

/** The Go SDK gives three variables a value even when they are not set. */
function variable(env: Environment, name: string, fallback: string | undefined): string | undefined {
  const value = name === 'GOPATH' ? env[name]?.split(delimiter)[0] : env[name];
  if (value || fallback !== undefined) return value;
  if (name === 'GOPATH') return join(homedir(), 'go');
  if (name === 'FABRIC_SDK_GO_PROJECT_PATH') return value ?? process.cwd();
  return name === 'CRYPTOCONFIG_FIXTURES_PATH' ? (value ?? 'test/fixtures/fabric/v1/crypto-config') : value;
}
