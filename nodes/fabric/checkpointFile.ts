import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { isRecord } from '../runtime/values';

const FORMAT_VERSION = 1;

/** Where to resume: in this block, after this transaction if one is named. */
export interface Position {
  readonly blockNumber: number;
  readonly transactionId?: string;
}

/** What a position belongs to. A node that is set to listen to something else starts afresh. */
export interface Subject {
  readonly channel: string;
  readonly contract: string;
  readonly startBlock: number | null;
}

/** A listener's position on disk. The file is replaced whole, so a crash leaves an older position and not half of one. */
export class CheckpointFile {
  #unsaved: Position | undefined;
  #saving = Promise.resolve();

  constructor(
    readonly path: string,
    private readonly subject: Subject,
    private readonly onError: (cause: unknown) => void,
  ) {}

  /** Rejects if the file cannot be understood, since to go on without it would skip events unnoticed. */
  async read(): Promise<Position | undefined> {
    let saved: unknown;
    try {
      saved = JSON.parse(await readFile(this.path, 'utf8'));
    } catch (cause) {
      if ((cause as NodeJS.ErrnoException).code === 'ENOENT') {
        return undefined;
      }
      if (!(cause instanceof SyntaxError)) {
        throw cause;
      }
    }
    if (!isRecord(saved) || saved.formatVersion !== FORMAT_VERSION || !Number.isSafeInteger(saved.blockNumber)) {
      throw new Error(`${this.path} is damaged or from a newer release; delete it to start afresh`);
    }
    const { blockNumber, transactionId } = saved as unknown as Position;
    const isOurs = Object.entries(this.subject).every(([key, value]) => saved[key] === value);
    return isOurs ? { blockNumber, transactionId } : undefined;
  }

  /** Positions that come faster than the disk takes them are merged into one write. */
  save(position: Position): void {
    if (!this.#unsaved) {
      this.#saving = this.#saving.then(() => this.#write()).catch(this.onError);
    }
    this.#unsaved = position;
  }

  flush(): Promise<void> {
    return this.#saving;
  }

  async #write(): Promise<void> {
    const content = JSON.stringify({ formatVersion: FORMAT_VERSION, ...this.subject, ...this.#unsaved });
    this.#unsaved = undefined;
    await mkdir(dirname(this.path), { recursive: true });
    await writeFile(`${this.path}.new`, content, { flush: true });
    await rename(`${this.path}.new`, this.path);
  }
}
