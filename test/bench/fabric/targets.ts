import { GATEWAY, GATEWAY_NAMED } from './contenders';
import { STALL_MS, type Figures } from './figures';

/** What a strategy must reach, beside a stock Gateway measured in the same run. */
export interface Target {
  readonly text: string;
  /** The contender that the verdict compares with, if not the plain Gateway. */
  readonly baseline?: string;
  judge(ours: Figures, gateway: Figures): { readonly measured: string; readonly met: boolean };
}

export function ratioAtMost(figure: 'mean' | 'p99', limit: number, baseline = GATEWAY): Target {
  return {
    text: `${figure} at most ${limit}x${baseline === GATEWAY_NAMED ? ', organisations named' : ''}`,
    baseline,
    judge(ours, gateway) {
      const ratio = ours[figure] / gateway[figure];
      return { measured: `${ratio.toFixed(2)}x`, met: ratio <= limit && ours.failed === 0 };
    },
  };
}

export function executionsAtMost(limit: number): Target {
  return {
    text: `at most ${limit} executions per transaction`,
    judge: ({ executions }) => ({ measured: executions.toFixed(2), met: executions <= limit }),
  };
}

export const noFailure: Target = {
  text: 'no failure',
  judge: ({ failed, calls }) => ({ measured: `${failed} of ${calls}`, met: failed === 0 }),
};

export const noStall: Target = {
  text: `no call over ${STALL_MS} ms`,
  judge: ({ stalled, max }) => ({ measured: `${stalled}, slowest ${max.toFixed(0)} ms`, met: stalled === 0 }),
};

/** A miss also makes the benchmark exit with 1. */
export function verdict(met: boolean, measured: string): string {
  if (!met) process.exitCode = 1;
  return `${met ? 'met' : '**missed**'}: ${measured}`;
}
