import { EventEmitter } from 'node:events';
import { X509Certificate, verify } from 'node:crypto';
import { common, msp, peer } from '@hyperledger/fabric-protos';
import { parsePolicy, satisfies } from '../../../lib';

export interface Definition {
  /** Defaults to the channel's MAJORITY rule. */
  policy?: string;
  /** A member is an MSP id, or a principal such as `Org2MSP.client`. */
  collections?: Record<string, { members: string[]; policy?: string }>;
}

export interface Entry {
  readonly block: number;
  readonly value?: string;
  /** Its key-level policy. */
  readonly policy?: string;
}

/** What validation needs to know of one run of a chaincode. */
interface Execution {
  readonly transactionId: string;
  readonly chaincode: string;
  readonly reads: ReadonlyMap<string, number | undefined>;
  readonly writes: ReadonlyMap<string, Omit<Entry, 'block'>>;
  readonly event?: { name: string; payload: string };
}

export interface Block {
  readonly transactionId: string;
  readonly code: number;
  /** The keys, as `chaincode/collection/key`, that it changes. */
  readonly changes: ReadonlyMap<string, Omit<Entry, 'block'>>;
  readonly events?: readonly { transactionId: string; chaincode: string; name: string; payload: string }[];
}

export const sequenceKey = (chaincode: string): string => `_lifecycle//namespaces/fields/${chaincode}/Sequence`;

/** The one chain that all the peers see, each as far as its own height. A block holds one transaction. */
export class Ledger extends EventEmitter {
  readonly blocks: Block[] = [{ transactionId: '', code: 0, changes: new Map() }];
  /** What lies behind each endorsed payload, by its base64. */
  readonly executions = new Map<string, Execution>();

  constructor(readonly mspIds: readonly string[]) {
    super();
    this.setMaxListeners(0);
  }

  entry(key: string, height = this.blocks.length): Entry | undefined {
    const block = this.blocks.slice(0, height).findLastIndex(({ changes }) => changes.has(key));
    return block < 0 ? undefined : { block, ...this.blocks[block].changes.get(key) };
  }

  definition(chaincode: string, height?: number): Definition | undefined {
    return JSON.parse(this.entry(sequenceKey(chaincode), height)?.value ?? 'null') ?? undefined;
  }

  /** Commits a chaincode's first definition, or a new one. */
  define(chaincode: string, definition: Definition): void {
    this.#append({
      transactionId: '',
      code: 0,
      changes: new Map([[sequenceKey(chaincode), { value: JSON.stringify(definition) }]]),
    });
  }

  /** Commits a block of transactions that only set events. Each has its payload for an id. */
  announce(chaincode: string, ...payloads: string[]): void {
    const events = payloads.map((payload) => ({ transactionId: payload, chaincode, name: 'made', payload }));
    this.#append({ transactionId: '', code: 0, changes: new Map(), events });
  }

  /** Validates a transaction as a committing peer does, and puts it in a block. */
  submit(envelope: common.Envelope): void {
    const payload = common.Payload.deserializeBinary(envelope.getPayload_asU8());
    const transactionId = common.ChannelHeader.deserializeBinary(
      payload.getHeader()!.getChannelHeader_asU8(),
    ).getTxId();
    const [action] = peer.Transaction.deserializeBinary(payload.getData_asU8()).getActionsList();
    const actionPayload = peer.ChaincodeActionPayload.deserializeBinary(action.getPayload_asU8());
    const run = this.executions.get(actionPayload.getAction()!.getProposalResponsePayload_asB64());
    const code = peer.TxValidationCode[this.#verdict(transactionId, actionPayload, run)];
    const valid = code === 0 ? run : undefined;
    const events = valid?.event && [{ transactionId, chaincode: valid.chaincode, ...valid.event }];
    this.#append({ transactionId, code, changes: valid?.writes ?? new Map(), events });
  }

  #verdict(transactionId: string, action: peer.ChaincodeActionPayload, run: Execution | undefined) {
    const proposal = peer.ChaincodeProposalPayload.deserializeBinary(action.getChaincodeProposalPayload_asU8());
    if (run?.transactionId !== transactionId || proposal.getTransientmapMap().getLength() > 0) {
      return 'INVALID_ENDORSER_TRANSACTION';
    }
    if (this.blocks.some((block) => block.transactionId === transactionId)) return 'DUPLICATE_TXID';
    const endorsers = signersOf(action.getAction()!);
    if (!this.#policiesFor(run).every((policy) => satisfies(parsePolicy(policy), endorsers, this.mspIds))) {
      return 'ENDORSEMENT_POLICY_FAILURE';
    }
    return [...run.reads].every(([key, block]) => this.entry(key)?.block === block) ? 'VALID' : 'MVCC_READ_CONFLICT';
  }

  #policiesFor({ chaincode: called, writes }: Execution): string[] {
    const ownPolicy = (chaincode: string) => this.definition(chaincode)?.policy ?? 'MAJORITY Endorsement';
    const policies = [...writes.keys()].map((key) => {
      const [chaincode, collection] = key.split('/');
      return (
        this.entry(key)?.policy ?? this.definition(chaincode)?.collections?.[collection]?.policy ?? ownPolicy(chaincode)
      );
    });
    return [...writes.keys()].some((key) => key.startsWith(`${called}/`)) ? policies : [...policies, ownPolicy(called)];
  }

  #append(block: Block): void {
    this.blocks.push(block);
    this.emit('change');
  }
}

function signersOf(action: peer.ChaincodeEndorsedAction): { mspId: string }[] {
  const distinct = new Map(action.getEndorsementsList().map((each) => [each.getEndorser_asB64(), each]));
  return [...distinct.values()].flatMap((endorsement) => {
    const identity = msp.SerializedIdentity.deserializeBinary(endorsement.getEndorser_asU8());
    const { publicKey } = new X509Certificate(identity.getIdBytes_asU8());
    const signed = Buffer.concat([action.getProposalResponsePayload_asU8(), endorsement.getEndorser_asU8()]);
    return verify(null, signed, publicKey, endorsement.getSignature_asU8()) ? [{ mspId: identity.getMspid() }] : [];
  });
}
