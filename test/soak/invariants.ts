import { isDeepStrictEqual } from 'node:util';
import { StatusCode } from '@hyperledger/fabric-gateway';
import { median, sum } from 'simple-statistics';
import type { Audit } from './audit';
import type { Heap } from './heap';
import type { Ended, Weight } from './messages';
import type { Call, Observer } from './observer';
import { BURST, CALLS_PER_SECOND, HEALTHY, MAX_IN_FLIGHT, phases, RECOVERED, STRETCHES } from './phases';

/** The client remembers its latest 10,000 transactions and keys, and the phases are too short to fill those tables. */
const DATA_ALLOWANCE_MIB = 2;
/** Less than one transaction id, so that keeping anything of each call shows. */
const BYTES_PER_CALL = 40;
const RECOVERY_FACTOR = 1.5;

export interface Evidence extends Audit {
  readonly calls: readonly Call[];
  readonly settled: Observer['settled'];
  readonly weights: readonly (Weight & Heap)[];
  readonly exitMs: number | undefined;
}

export interface Finding {
  readonly held: boolean;
  readonly measured: string;
}

const withOutcome = (calls: readonly Call[], outcome: Ended['outcome']): Call[] =>
  calls.filter(({ ended }) => ended?.outcome === outcome);

export const invariants: Readonly<Record<string, (evidence: Evidence) => Finding>> = {
  'every call settles exactly once'({ calls, settled, weights }) {
    const unaryCalls = weights.at(-1)!.unaryCalls;
    const calledBackOnce = [...settled.callback.values()].filter((times) => times === 1).length;
    const once = calls.filter(({ transactionId, ended }) => ended && settled.completed.get(transactionId) === 1).length;
    return {
      held: once === calls.length && calledBackOnce === unaryCalls,
      measured: `${once} of ${calls.length} calls, ${calledBackOnce} of ${unaryCalls} gRPC callbacks`,
    };
  },

  'none commits with an endorsement failure'({ transactions }) {
    const count = (code: number): number => transactions.filter((each) => each.code === code).length;
    const [valid, conflicts, repeats] = [
      StatusCode.VALID,
      StatusCode.MVCC_READ_CONFLICT,
      StatusCode.DUPLICATE_TXID,
    ].map(count);
    const others = transactions.length - valid! - conflicts! - repeats!;
    return {
      held: others === 0 && valid! > 0,
      measured: `${valid} valid, ${conflicts} read conflicts, ${repeats} second copies, ${others} others`,
    };
  },

  'the ledger holds exactly the writes reported as committed'({ calls, transactions, states }) {
    const committed = withOutcome(calls, 'committed');
    const expected: Record<string, string> = {};
    for (const { key } of committed) expected[key] = String(Number(expected[key] ?? 0) + 1);
    const valid = transactions.filter(({ code }) => code === StatusCode.VALID).map(({ id }) => id);
    const sameIds = isDeepStrictEqual(valid.sort(), committed.map(({ transactionId }) => transactionId).sort());
    const agreeing = states.filter((state) => isDeepStrictEqual(state, expected)).length;
    return {
      held: sameIds && agreeing === states.length,
      measured: `${committed.length} reported, ${valid.length} valid; the state is as expected on ${agreeing} of ${states.length} peers`,
    };
  },

  'no call fails, and none is shed but in the burst'({ calls }) {
    const hectic = new Set(phases.filter(({ overwhelmed }) => overwhelmed).map(({ name }) => name));
    const failed = withOutcome(calls, 'failed').length;
    const shed = withOutcome(calls, 'shed').filter(({ phase }) => !hectic.has(phase)).length;
    return { held: failed + shed === 0, measured: `${failed} failed, ${shed} shed` };
  },

  "reads and increments see the caller's own writes"({ calls }) {
    const [stale, conflicts] = [withOutcome(calls, 'stale').length, withOutcome(calls, 'conflict').length];
    const dependent = calls.filter(({ kind }) => kind === 'read' || kind === 'increment').length;
    return {
      held: stale + conflicts === 0,
      measured: `${stale} stale reads and ${conflicts} conflicts in ${dependent}`,
    };
  },

  [`the data on the heap grows by at most ${DATA_ALLOWANCE_MIB} MiB`]({ weights }) {
    const inMib = (part: keyof Heap): number[] =>
      weights.slice(0, -STRETCHES.length).map((weight) => weight[part] / 2 ** 20);
    const listed = (part: keyof Heap): string =>
      inMib(part)
        .map((mib) => mib.toFixed(1))
        .join(', ');
    const data = inMib('dataBytes');
    return {
      held: Math.max(...data) - data[0]! <= DATA_ALLOWANCE_MIB,
      measured: `${listed('dataBytes')} MiB when healthy, mended and recovered; compiled code ${listed('codeBytes')} MiB`,
    };
  },

  "the heap levels off once the client's tables are full"({ weights }) {
    const data = weights.slice(-STRETCHES.length).map(({ dataBytes }) => dataBytes);
    const calls = sum(STRETCHES.slice(1).map((stretch) => stretch.calls));
    const perCall = (data.at(-1)! - data[0]!) / calls;
    return {
      held: perCall <= BYTES_PER_CALL,
      measured: `${data.map((bytes) => (bytes / 2 ** 20).toFixed(2)).join(', ')} MiB: ${perCall.toFixed(0)} bytes a call over ${calls} calls`,
    };
  },

  'handles do not grow, and no proposal stays pending'({ weights }) {
    const [handles, pending] = [weights.map((each) => each.handles), weights.map((each) => each.pending)];
    return {
      held: Math.max(...handles) === handles[0] && Math.max(...pending) === 0,
      measured: `${handles.join(', ')} open files and sockets; ${pending.join(', ')} pending`,
    };
  },

  'the burst is as large as planned'({ calls }) {
    const factor = calls.filter(({ phase }) => phase === BURST.name).length / BURST.seconds / CALLS_PER_SECOND;
    return { held: factor >= 0.9 * BURST.load!, measured: `${factor.toFixed(1)} times the usual load` };
  },

  'the burst stays within maxInFlight'({ weights, calls }) {
    const { peakInFlight } = weights.at(-1)!;
    const shed = withOutcome(calls, 'shed').length;
    return {
      held: peakInFlight <= MAX_IN_FLIGHT,
      measured: `at most ${peakInFlight} of ${MAX_IN_FLIGHT}; ${shed} calls shed`,
    };
  },

  [`the median recovers to within ${RECOVERY_FACTOR}x`]({ calls }) {
    const [before, after] = [HEALTHY, RECOVERED].map((name) =>
      median(calls.filter(({ phase }) => phase === name).map(({ ended }) => ended!.answerMs)),
    );
    return {
      held: after! <= RECOVERY_FACTOR * before!,
      measured: `${before!.toFixed(1)} ms, then ${after!.toFixed(1)} ms`,
    };
  },

  'the process exits by itself after close()': ({ exitMs }) => ({
    held: exitMs !== undefined,
    measured: exitMs === undefined ? 'it did not' : `in ${exitMs.toFixed(0)} ms`,
  }),
};
