import type { ChaincodeStub } from 'fabric-shim';

/** Stands for the implicit collection of whichever organisation runs the step. */
export const OWN_IMPLICIT = '_implicit_org_*';
/** Reads are of keys with this prefix, which no script's own writes touch. */
export const FIXTURES = 'fixture';
/** The one key that is read although it changes. */
export const NEWS = 'news';

/** One thing that a transaction does. A step without a `collection` works on the public state. */
export type Step =
  | { readonly do: 'get' | 'range' | 'hash'; readonly collection?: string }
  | { readonly do: 'news' }
  /** Writes the transient value if there is one. */
  | { readonly do: 'put' | 'delete'; readonly collection?: string; readonly key: string }
  /** Writes a key and sets its own policy: base64 of a `SignaturePolicyEnvelope`. */
  | { readonly do: 'guard'; readonly collection?: string; readonly key: string; readonly policy: string }
  /** Answers with the peer's MSP id, or with whether it is among these. */
  | { readonly do: 'whoami'; readonly among?: readonly string[] }
  /** Rejects on these peers or organisations, maybe quoting the transient value. The status may be `THROWN`. */
  | { readonly do: 'reject'; readonly on: readonly string[]; readonly status?: number; readonly quote?: boolean }
  /** With a `channel`, the steps run there, and nothing that they read is validated. */
  | { readonly do: 'call'; readonly chaincode: string; readonly channel?: string; readonly steps: readonly Step[] };

const text = (bytes?: Uint8Array): string => Buffer.from(bytes ?? []).toString();

/** Runs the steps in a JSON list, with `prefix` before every key written, and returns the answers of those that have one. */
export async function runScript(stub: ChaincodeStub, prefix: string, steps: string): Promise<string> {
  const answers: (string | void)[] = [];
  for (const step of JSON.parse(steps) as Step[]) answers.push(await runStep(stub, prefix, step));
  return answers.filter((answer) => answer !== undefined).join(' ');
}

/** What this peer holds and the caller may read under a prefix, as a JSON list of collection, key and value. */
export async function holdings(stub: ChaincodeStub, prefix: string, ...collections: string[]): Promise<string> {
  const found: string[][] = [];
  for (const collection of ['', ...collections]) {
    const rows = await range(stub, collection, prefix).catch((error: Error) => {
      if (/does not have read access/.test(error.message)) return [];
      throw error;
    });
    for (const [key, value] of rows) {
      // A range also returns a private value whose successor the peer never got. Reading that by its key fails.
      const isCurrent = !collection || (await stub.getPrivateData(collection, key).then(Boolean, () => false));
      if (isCurrent) found.push([collection, key, value]);
    }
  }
  return JSON.stringify(found);
}

async function runStep(stub: ChaincodeStub, prefix: string, step: Step): Promise<string | void> {
  const mspId = stub.getMspID();
  const secret = text(stub.getTransient().get('value'));
  const collection = ('collection' in step && step.collection?.replace('*', mspId)) || '';
  const key = 'key' in step ? prefix + step.key : `${FIXTURES}1`;
  const put = (value: string): Promise<void> =>
    collection ? stub.putPrivateData(collection, key, Buffer.from(value)) : stub.putState(key, Buffer.from(value));

  switch (step.do) {
    case 'get':
      return text(await (collection ? stub.getPrivateData(collection, key) : stub.getState(key)));
    case 'news':
      return `${NEWS}=${text(await stub.getState(NEWS))}`;
    case 'range':
      return `[${(await range(stub, collection, FIXTURES)).map(([name]) => name).join()}]`;
    case 'hash':
      return Buffer.from(await stub.getPrivateDataHash(collection, key)).toString('hex', 0, 4);
    case 'put':
      return put((collection && secret) || 'written');
    case 'delete':
      return collection ? stub.deletePrivateData(collection, key) : stub.deleteState(key);
    case 'guard': {
      const policy = Buffer.from(step.policy, 'base64');
      await put('guarded');
      await (collection
        ? stub.setPrivateDataValidationParameter(collection, key, policy)
        : stub.setStateValidationParameter(key, policy));
      return;
    }
    case 'whoami':
      return step.among ? String(step.among.includes(mspId)) : mspId;
    case 'reject':
      if (!step.on.includes(mspId) && !step.on.includes(process.env.CORE_PEER_ID!)) return;
      throw Object.assign(new Error(`${mspId} refuses${step.quote ? ` ${secret}` : ''}`), { status: step.status });
    case 'call': {
      const args = ['script', prefix, JSON.stringify(step.steps)];
      const reply = await stub.invokeChaincode(step.chaincode, args, step.channel ?? '');
      if (reply.status !== 200) throw new Error(`${step.chaincode}: ${reply.message}`);
      return `(${text(reply.payload)})`;
    }
  }
}

async function range(stub: ChaincodeStub, collection: string, prefix: string): Promise<[string, string][]> {
  const end = `${prefix}~`;
  const rows: [string, string][] = [];
  const found = collection ? stub.getPrivateDataByRange(collection, prefix, end) : stub.getStateByRange(prefix, end);
  for await (const { key, value } of found) rows.push([key, text(value)]);
  return rows;
}
