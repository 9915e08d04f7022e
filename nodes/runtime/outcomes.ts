import type { NodeStatus } from 'node-red';
import { type Subscription, timer } from 'rxjs';
import type { Endorsement, Problem } from '../contract/messages';
import type { Activity } from '../network/activity';
import type { Host } from './define';
import { unasked } from './endorsement';
import { isProblem, Stopped, toProblem } from './nodeError';
import { compactCount, compactMs, failedShare, throttledStatus } from './status';

const RECHECK_MS = 2000;

/** The account of one node's requests. The sidebar's line and the node's status both come from it. */
export class Outcomes {
  readonly #lines = new Set<string>();
  readonly #watchers = new Map<object, () => void>();
  #pending = 0;
  #latencyMs: number | undefined;
  /** Why the last request failed, if it did. */
  #failure: Problem | undefined;
  /** Why the network cannot be used. */
  #obstacle: Problem | undefined;
  #isChecking = false;
  #recheck: Subscription | undefined;

  /**
   * @param unnamed - What to call the node where it has no name.
   * @param readiness - Finds out whether the network can be used.
   */
  constructor(
    private readonly host: Host<unknown>,
    private readonly activity: Activity,
    private readonly unnamed: string,
    private readonly readiness: () => Promise<object>,
  ) {
    host.scope.add(() => activity.release(host.node.id));
    this.showOn(host);
    void this.#check();
  }

  /** The `source` of its outcomes. A node without a name gets one that no other has. */
  sourceFor(strategy = this.unnamed): string {
    const { name, id } = this.host.node;
    return name || this.activity.claim(id, strategy);
  }

  showOn(host: Host<unknown>): void {
    if (!this.#watchers.has(host)) {
      this.#watchers.set(
        host,
        throttledStatus(host, () => this.#status()),
      );
      host.scope.add(() => this.#watchers.delete(host));
    }
  }

  /** Counts a request as pending, and then its outcome. `undefined` is one whose failure another node has reported. */
  async track<R extends Endorsement | undefined>(work: Promise<R>): Promise<R> {
    this.#pending++;
    this.#changed();
    try {
      const endorsement = await work;
      this.#record(endorsement ?? this.#failed('A node of the drawing failed the message'));
      return endorsement;
    } catch (cause) {
      if (!(cause instanceof Stopped)) {
        this.#record(this.#failed(cause));
      }
      throw cause;
    } finally {
      this.#pending--;
      this.#changed();
    }
  }

  #failed(cause: unknown): Endorsement {
    return unasked(toProblem(cause, 'invalid'), { source: this.sourceFor(), strategy: this.unnamed });
  }

  #record(endorsement: Endorsement): void {
    if (this.host.scope.closed) {
      return;
    }
    const source = this.activity.claim(this.host.node.id, endorsement.source);
    this.#lines.add(source);
    this.activity.record({ ...endorsement, source });
    this.#failure = endorsement.error;
    if (endorsement.ok) {
      this.#obstacle = undefined;
    } else if (!this.#obstacle && this.#failure?.reason === 'unavailable') {
      void this.#check();
    }
  }

  /** While the network cannot be used it is asked again, so that the status does not outlive the outage. */
  async #check(): Promise<void> {
    if (this.#isChecking) {
      return;
    }
    this.#isChecking = true;
    const [wasDown, found] = [this.#obstacle !== undefined, await this.readiness()];
    const { scope } = this.host;
    this.#obstacle = isProblem(found) ? found : undefined;
    this.#failure = wasDown && !this.#obstacle ? undefined : this.#failure;
    this.#isChecking = false;
    if (scope.closed) {
      return;
    }
    this.#recheck?.unsubscribe();
    this.#recheck = this.#obstacle && timer(RECHECK_MS).subscribe(() => void this.#check());
    scope.add(this.#recheck);
    if (this.#obstacle ?? (this.#pending === 0 && this.#lines.size === 0)) {
      this.host.node.status(this.#status());
    } else {
      this.#changed();
    }
  }

  #changed(): void {
    this.#watchers.forEach((update) => update());
  }

  #status(): NodeStatus {
    const { count, failed, meanMs } = this.activity.recent(this.#lines);
    const problem = this.#obstacle ?? (failed === count ? this.#failure : undefined);
    this.#latencyMs = meanMs ?? this.#latencyMs;
    if (problem) {
      const isOfNetwork = problem === this.#obstacle;
      const text = isOfNetwork
        ? problem.reason === 'misconfigured'
          ? 'bad network'
          : 'not connected'
        : problem.reason;
      return { fill: 'red', shape: 'ring', text };
    }
    const latency = this.#latencyMs === undefined ? '' : `${compactMs(this.#latencyMs)}, `;
    if (failed > 0 && failed < count) {
      // The failures pass out of the window even if no request comes.
      queueMicrotask(() => this.#changed());
      return { fill: 'yellow', shape: 'dot', text: latency + failedShare(failed, count) };
    }
    const isUnused = latency === '' && this.#pending === 0;
    return {
      fill: 'green',
      shape: 'dot',
      text: isUnused ? 'ready' : `${latency}${compactCount(this.#pending)} pending`,
    };
  }
}
