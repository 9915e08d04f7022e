/** Starts a call, and returns how to cancel it. */
type Start = () => () => void;

interface Turn {
  readonly start: Start;
  cancel: (() => void) | undefined;
}

/** Calls that are safe to repeat, of which only one with the same key may run at a time. */
export class Turns {
  readonly #queues = new Map<string, Turn[]>();

  /** Starts the call once earlier ones with its key have ended. Returns how to end it, which must always be done. */
  take(key: string, start: Start): () => void {
    const turn: Turn = { start, cancel: undefined };
    const queue = this.#queues.get(key) ?? [];
    this.#queues.set(key, queue);
    if (queue.push(turn) === 1) {
      begin(turn);
    }
    return () => {
      const place = queue.indexOf(turn);
      queue.splice(place, 1);
      turn.cancel?.();
      if (!queue[0]) {
        this.#queues.delete(key);
      } else if (place === 0) {
        begin(queue[0]);
      }
    };
  }

  /** Makes each running call again. */
  restart(): void {
    [...this.#queues.values()].forEach(([running]) => running && begin(running));
  }
}

function begin(turn: Turn): void {
  turn.cancel?.();
  turn.cancel = turn.start();
}
