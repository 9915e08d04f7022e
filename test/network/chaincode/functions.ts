import { randomUUID } from 'node:crypto';
import { KeyEndorsementPolicy, type ChaincodeStub } from 'fabric-shim';
import { holdings, runScript } from './script';
import { thrown } from './thrown';

type ChaincodeFunction = (stub: ChaincodeStub, ...args: string[]) => Promise<string | Uint8Array>;

async function put(stub: ChaincodeStub, key: string, value: string): Promise<string> {
  await stub.putState(key, Buffer.from(value));
  return value;
}

function secretOf(stub: ChaincodeStub): Buffer {
  return Buffer.from(stub.getTransient().get('value') ?? []);
}

/** What every chaincode of the test network can do. */
export const functions: Readonly<Record<string, ChaincodeFunction>> = {
  noop: async () => '',
  put,
  script: runScript,
  holdings,
  get: (stub, key) => stub.getState(key),
  incr: async (stub, key) => put(stub, key, String(Number((await stub.getState(key)).toString()) + 1)),
  putRandom: (stub, key) => put(stub, key, randomUUID()),
  getPrivate: (stub, collection, key) => stub.getPrivateData(collection, key),
  big: async (_stub, bytes) => Buffer.alloc(Number(bytes), 'x'),
  /** A chaincode on another channel goes by a name such as `majority/annex`. */
  call: async (stub, chaincode, ...args) => (await stub.invokeChaincode(chaincode, args, '')).payload ?? '',

  async fail(_stub, message = 'failed on purpose', status = '500') {
    throw Object.assign(new Error(message), { status: Number(status) });
  },

  /** Rejects in an ERROR message, as older Node shims and Java's do. */
  async throw(_stub, message = 'thrown on purpose') {
    throw thrown(message);
  },

  /** Ends the process, and so every chaincode of this peer. */
  crash: () => process.exit(1),

  async putPrivate(stub, collection, key) {
    await stub.putPrivateData(collection, key, secretOf(stub));
    return '';
  },

  async setEndorsers(stub, key, ...mspIds) {
    const policy = new KeyEndorsementPolicy();
    policy.addOrgs('PEER', ...mspIds);
    await stub.putState(key, Buffer.from('guarded'));
    await stub.setStateValidationParameter(key, policy.getPolicy());
    return '';
  },

  async event(stub, name, payload) {
    stub.setEvent(name, Buffer.from(payload));
    return put(stub, `event:${stub.getTxID()}`, payload);
  },

  /** The values that a key has had, latest first. */
  async history(stub, key) {
    const values: string[] = [];
    for await (const { value } of stub.getHistoryForKey(key)) values.push(Buffer.from(value).toString());
    return values.join();
  },

  /** The keys that start with `prefix`, with their values, as a JSON object. */
  async list(stub, prefix) {
    const found: Record<string, string> = {};
    for await (const { key, value } of stub.getStateByRange(prefix, `${prefix}~`)) {
      found[key] = Buffer.from(value).toString();
    }
    return JSON.stringify(found);
  },
};
