import { createHash } from 'node:crypto';
import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../../input/inputError';
import type { StrategyResult } from '../result';
import type { Files } from '../scenario/scenario';
import { codeFingerprint } from './release';
import { strategyResultSchema } from './resultsSchema';
import { fingerprintOf } from './strategyFiles';
import type { Job } from './worker';

const HEADER = '{"format":"rx-endorse finished runs","formatVersion":1}';

/**
 * The finished runs of a sweep, one JSON line each, only ever appended to. A run is filed under a hash of all that
 * decides its result, so one of another scenario or release is never mistaken for it.
 */
export class Journal {
  readonly #code = codeFingerprint();
  readonly #fileHashes = new WeakMap<Files, string>();
  readonly #ownCode = new WeakMap<object, string>();
  readonly #finished = new Map<string, StrategyResult>();
  #writing: Promise<unknown> = Promise.resolve();

  private constructor(private readonly handle: FileHandle) {}

  /** @throws {InputError} if the file cannot be written, or holds something else; it is then left as it is. */
  static async open(file: string): Promise<Journal> {
    let handle: FileHandle | undefined;
    try {
      await mkdir(dirname(file), { recursive: true });
      handle = await open(file, 'a+');
      const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEADER.length), 0, HEADER.length, 0);
      if (bytesRead === 0) await handle.appendFile(HEADER);
      else if (buffer.toString() !== HEADER) throw new InputError('this is not a file of finished runs', { file });
      const journal = new Journal(handle);
      for await (const line of handle.readLines({ start: 0, autoClose: false })) journal.#recall(line);
      return journal;
    } catch (error) {
      await handle?.close();
      const { code } = error as NodeJS.ErrnoException;
      throw code === undefined ? error : new InputError(`cannot keep finished runs here (${code})`, { file });
    }
  }

  find(job: Job): StrategyResult | undefined {
    return isRepeatable(job) ? this.#finished.get(this.#keyOf(job)) : undefined;
  }

  async add(job: Job, result: StrategyResult): Promise<void> {
    if (!isRepeatable(job)) return;
    // The line break comes first, to end a line that a crash cut short.
    const line = `\n${JSON.stringify({ key: this.#keyOf(job), result })}`;
    this.#writing = this.#writing.then(() => this.handle.appendFile(line));
    await this.#writing;
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#writing]);
    await this.handle.close();
  }

  #recall(line: string): void {
    try {
      const { key, result } = JSON.parse(line) as { key: string; result: StrategyResult };
      if (strategyResultSchema.safeParse(result).success) this.#finished.set(key, result);
    } catch {
      // A damaged line only means that its run is done again.
    }
  }

  #keyOf({ scenario: cell, strategy, own }: Job): string {
    const files = this.#fileHashes.get(cell.files) ?? hashOf(cell.files);
    this.#fileHashes.set(cell.files, files);
    if (typeof own === 'object' && !this.#ownCode.has(own)) this.#ownCode.set(own, fingerprintOf(own));
    return hashOf([this.#code, own && this.#ownCode.get(own), { ...cell, files, strategies: [strategy] }]);
  }
}

/** Nothing tells whether a function, with all that it closes over, is the one that ran before. */
function isRepeatable({ own }: Job): boolean {
  return typeof own !== 'function';
}

function hashOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}
