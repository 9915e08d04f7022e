import assert from 'node:assert';
import { fork, type ChildProcess } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import path from 'node:path';
import { eventually } from '../network/eventually';
import type { Ended, News, Order, Setup, Started, Weight } from './messages';

const PATIENCE_MS = { weighing: 60_000, exiting: 5000 };

export type Call = Omit<Started, 'type'> & { ended?: Ended };

/** Runs the application in a process of its own, and records what it tells. */
export class Observer {
  readonly calls = new Map<string, Call>();
  /** How often each unary call was called back, and each transaction `completed`. */
  readonly settled = { callback: new Map<string, number>(), completed: new Map<string, number>() };
  readonly #child: ChildProcess;
  readonly #weights = new EventEmitter();

  static async start(setup: Setup): Promise<Observer> {
    const observer = new Observer(setup);
    await observer.#nextWeight();
    return observer;
  }

  private constructor(setup: Setup) {
    const execArgv = ['--require', require.resolve('tsx/cjs')];
    this.#child = fork(path.join(__dirname, 'application.ts'), [JSON.stringify(setup)], { execArgv });
    this.#child.on('message', (news: News) => this.#record(news));
  }

  order(order: Order): void {
    if (!this.#child.connected) throw new Error('The application has crashed.');
    this.#child.send(order);
  }

  /** Has the application make so many calls, and waits for as long as it keeps starting them. */
  async work(phase: string, calls: number): Promise<void> {
    const goal = this.calls.size + calls;
    this.order({ type: 'work', phase, calls });
    for (let size = this.calls.size; size < goal; size = this.calls.size) {
      await eventually('a further call', () => assert(this.calls.size > size));
    }
  }

  weigh(): Promise<Weight> {
    this.order({ type: 'weigh' });
    return this.#nextWeight();
  }

  /** Has the application close its client. Returns how long it then took to exit cleanly, if it did. */
  async close(): Promise<number | undefined> {
    const start = performance.now();
    this.order({ type: 'close' });
    const [code] = await once(this.#child, 'exit', { signal: AbortSignal.timeout(PATIENCE_MS.exiting) }).catch(
      () => [],
    );
    return code === 0 ? performance.now() - start : undefined;
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  async #nextWeight(): Promise<Weight> {
    try {
      return (await once(this.#weights, 'weight', { signal: AbortSignal.timeout(PATIENCE_MS.weighing) }))[0];
    } catch (cause) {
      const open = [...this.calls.values()].filter(({ ended }) => !ended);
      throw new Error(`${open.length} calls never settled, such as ${JSON.stringify(open[0])}`, { cause });
    }
  }

  #record(news: News): void {
    if (news.type === 'started') this.calls.set(news.transactionId, news);
    else if (news.type === 'ended') this.calls.get(news.transactionId)!.ended = news;
    else if (news.type === 'weight') this.#weights.emit('weight', news);
    else this.settled[news.type].set(news.id, 1 + (this.settled[news.type].get(news.id) ?? 0));
  }
}
