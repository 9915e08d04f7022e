export interface Timer {
  dueAt: number;
  /** Breaks ties, so that timers due at once fire in the order they were set. */
  order: number;
  /** Its place in the heap, or -1. */
  slot: number;
}

/** A binary min-heap that can also remove any timer in logarithmic time, since most timeouts never fire. */
export class TimerHeap<T extends Timer> {
  readonly #timers: T[] = [];

  get size(): number {
    return this.#timers.length;
  }

  peek(): T | undefined {
    return this.#timers[0];
  }

  add(timer: T): void {
    this.#raise(timer, this.#timers.length);
  }

  remove(timer: T): void {
    const { slot } = timer;
    if (slot < 0) {
      return;
    }
    timer.slot = -1;
    const last = this.#timers.pop() as T;
    if (last !== timer) {
      this.#raise(last, this.#sinkGap(slot));
    }
  }

  /** Moves a gap down to a leaf, which takes half the comparisons of sinking a timer, and returns where it ends. */
  #sinkGap(from: number): number {
    const timers = this.#timers;
    let gap = from;
    for (let child = 2 * gap + 1; child < timers.length; child = 2 * gap + 1) {
      if (child + 1 < timers.length && precedes(timers[child + 1] as T, timers[child] as T)) {
        child++;
      }
      this.#place(timers[child] as T, gap);
      gap = child;
    }
    return gap;
  }

  #raise(timer: T, from: number): void {
    let slot = from;
    while (slot > 0) {
      const parentSlot = (slot - 1) >> 1;
      const parent = this.#timers[parentSlot] as T;
      if (!precedes(timer, parent)) {
        break;
      }
      this.#place(parent, slot);
      slot = parentSlot;
    }
    this.#place(timer, slot);
  }

  #place(timer: T, slot: number): void {
    this.#timers[slot] = timer;
    timer.slot = slot;
  }
}

function precedes(a: Timer, b: Timer): boolean {
  return a.dueAt < b.dueAt || (a.dueAt === b.dueAt && a.order < b.order);
}
