// The numbers of the fields that every call reads or writes, by the names of their messages in Fabric's .proto files.

/** `EvaluateRequest` has the same. */
export const EndorseRequest = {
  transactionId: 1,
  channelId: 2,
  proposedTransaction: 3,
  endorsingOrganizations: 4,
} as const;
export const SubmitRequest = { transactionId: 1, channelId: 2, preparedTransaction: 3 } as const;
/** `SignedCommitStatusRequest` and `SignedChaincodeEventsRequest`. */
export const SignedRequest = { request: 1, signature: 2 } as const;
export const CommitStatusRequest = { transactionId: 1, channelId: 2, identity: 3 } as const;
export const ChaincodeEventsRequest = { channelId: 1, identity: 3, startPosition: 4, afterTransactionId: 5 } as const;
export const ChaincodeEventsResponse = { blockNumber: 2 } as const;
export const EndorseResponse = { preparedTransaction: 1 } as const;
export const EvaluateResponse = { result: 1 } as const;
export const PreparedTransaction = { transactionId: 1, envelope: 2 } as const;

export const SignedProposal = { proposalBytes: 1, signature: 2 } as const;
export const Proposal = { header: 1, payload: 2 } as const;
export const Header = { channelHeader: 1, signatureHeader: 2 } as const;
export const ChannelHeader = { type: 1, channelId: 4, txId: 5, extension: 7 } as const;
export const SignatureHeader = { creator: 1, nonce: 2 } as const;
export const ChaincodeHeaderExtension = { chaincodeId: 2 } as const;
export const SerializedIdentity = { mspid: 1 } as const;
export const ChaincodeProposalPayload = { input: 1, transientMap: 2 } as const;
export const MapEntry = { value: 2 } as const;
export const ChaincodeInvocationSpec = { chaincodeSpec: 1 } as const;
export const ChaincodeSpec = { chaincodeId: 2, input: 3 } as const;
export const ChaincodeID = { name: 2 } as const;
export const ChaincodeInput = { args: 1 } as const;

export const ProposalResponse = { response: 4, payload: 5, endorsement: 6, interest: 7 } as const;
export const Response = { status: 1, message: 2, payload: 3 } as const;
export const Endorsement = { endorser: 1, signature: 2 } as const;
export const ProposalResponsePayload = { proposalHash: 1, extension: 2 } as const;
export const ChaincodeAction = { results: 1, events: 2, response: 3, chaincodeId: 4 } as const;

export const TxReadWriteSet = { nsRwset: 2 } as const;
export const NsReadWriteSet = { namespace: 1, rwset: 2, collectionHashedRwset: 3 } as const;
export const CollectionHashedReadWriteSet = { collectionName: 1, hashedRwset: 2 } as const;
export const KVRWSet = { reads: 1, rangeQueriesInfo: 2, writes: 3, metadataWrites: 4 } as const;
export const HashedRWSet = { hashedReads: 1, hashedWrites: 2, metadataWrites: 3 } as const;
export const RangeQueryInfo = { rawReads: 4 } as const;
export const QueryReads = { kvReads: 1 } as const;
/** Every kind of read or write has its key, or the key's hash, in the same field. */
export const KVRead = { key: 1, version: 2 } as const;
export const Version = { blockNum: 1 } as const;

export const Envelope = { payload: 1, signature: 2 } as const;
export const Payload = { header: 1, data: 2 } as const;
export const Transaction = { actions: 1 } as const;
export const TransactionAction = { header: 1, payload: 2 } as const;
export const ChaincodeActionPayload = { chaincodeProposalPayload: 1, action: 2 } as const;
export const ChaincodeEndorsedAction = { proposalResponsePayload: 1, endorsements: 2 } as const;

export const SeekInfo = { start: 1, stop: 2, behavior: 3 } as const;
export const SeekPosition = { newest: 1, oldest: 2, specified: 3 } as const;
export const SeekSpecified = { number: 1 } as const;
export const DeliverResponse = { status: 1, block: 2, filteredBlock: 3, blockAndPrivateData: 4 } as const;
export const BlockAndPrivateData = { block: 1 } as const;
export const Block = { header: 1 } as const;
export const BlockHeader = { number: 1 } as const;
export const FilteredBlock = { number: 2 } as const;
