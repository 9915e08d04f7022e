import { randomUUID } from 'node:crypto';

/** A chaincode's refusal. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly status = 500,
  ) {
    super(message);
  }
}

/** What a chaincode can do in one run. */
export interface Stub {
  readonly transactionId: string;
  readonly mspId: string;
  history(key: string): string[];
  getElsewhere(key: string): string;
  privateRange(collection: string): string[];
  event?: { name: string; payload: string };
  transient(name: string): string;
  invoke(chaincode: string, args: string[]): Buffer;
  get(key: string, collection?: string): string;
  put(key: string, value: string, collection?: string): string;
  guard(key: string, policy: string): void;
  range(prefix: string): Record<string, string>;
}

export type ChaincodeFunction = (run: Stub, ...args: string[]) => string | Buffer | void;

/** What every chaincode can do. The names are those of the real test network's. */
export const functions: Readonly<Record<string, ChaincodeFunction>> = {
  noop: () => '',
  put: (run, key, value) => run.put(key, value),
  get: (run, key) => run.get(key),
  incr: (run, key) => run.put(key, String(Number(run.get(key)) + 1)),
  putRandom: (run, key) => run.put(key, randomUUID()),
  getPrivate: (run, collection, key) => run.get(key, collection),
  putPrivate: (run, collection, key) => void run.put(key, run.transient('value'), collection),
  setEndorsers: (run, key, ...mspIds) => run.guard(key, `AND(${mspIds.map((mspId) => `'${mspId}.peer'`).join()})`),
  whoami: (run) => run.mspId,
  history: (run, key) => run.history(key).join(),
  getElsewhere: (run, key) => run.getElsewhere(key),
  listPrivate: (run, collection) => run.privateRange(collection).join(),
  putPrivateArg: (run, collection, key, value) => void run.put(key, value, collection),
  list: (run, prefix) => JSON.stringify(run.range(prefix)),
  big: (_run, bytes) => Buffer.alloc(Number(bytes), 'x'),
  call: (run, chaincode, ...args) => run.invoke(chaincode, args),

  fail(_run, message = 'failed on purpose', status = '500') {
    throw new Refusal(message, Number(status));
  },

  /** Rejects a key that does not exist. */
  require(run, key, status = '500') {
    if (!run.get(key)) throw new Refusal(`${key} does not exist`, Number(status));
  },

  /** A careless chaincode, which quotes its transient data. */
  quote(run) {
    throw new Refusal(`cannot use ${run.transient('value')}`);
  },

  event(run, name, payload) {
    run.event = { name, payload };
    return run.put(`event:${run.transactionId}`, payload);
  },
};
