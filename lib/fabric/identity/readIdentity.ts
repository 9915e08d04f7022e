import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { hash, signers } from '@hyperledger/fabric-gateway';
import type { Hash, Identity, Signer } from '../options';
import { nativeSigner } from './nativeSigner';
import { findIn, type PemSource } from './pemSource';
import { readWalletEntry } from './wallet';

/** A user's certificate and key. Of several in a file or folder, the first two that go together are used. */
export interface IdentitySource {
  readonly mspId: string;
  readonly cert: PemSource;
  readonly key: PemSource;
  /** Sign with node:crypto, which is faster. That signer works only with the `hash` returned beside it. */
  readonly native?: boolean | undefined;
}

/** A user in a wallet of the older SDKs. */
export interface WalletSource extends Pick<IdentitySource, 'native'> {
  /** The path of the user's `.id` file. */
  readonly wallet: string;
  /** Defaults to the one in the file. */
  readonly mspId?: string | undefined;
}

/** The options of those names for `createClient` and for `connect`. */
export interface SigningIdentity {
  readonly identity: Identity;
  readonly signer: Signer;
  readonly hash: Hash;
}

/**
 * Reads a user's certificate and its ECDSA or Ed25519 key.
 *
 * @throws An error that names the file and the cause, and never quotes a key.
 */
export function readIdentity(source: IdentitySource): Promise<SigningIdentity>;
/** The same, from a wallet or from either. */
// eslint-disable-next-line @typescript-eslint/unified-signatures -- The first signature is a recorded promise.
export function readIdentity(source: IdentitySource | WalletSource): Promise<SigningIdentity>;
export async function readIdentity(source: IdentitySource | WalletSource): Promise<SigningIdentity> {
  if (!('wallet' in source)) return identityOf(source);
  const entry = await readWalletEntry(source.wallet);
  return identityOf({ ...entry, mspId: source.mspId ?? entry.mspId, native: source.native }, source.wallet);
}

async function identityOf({ mspId, cert, key, native }: IdentitySource, file?: string): Promise<SigningIdentity> {
  const certificates = await findIn(cert, file ?? 'cert', (block) => new X509Certificate(block));
  if (certificates.items.length === 0) throw certificates.refusal('it holds no certificate');
  const keys = await findIn(key, file ?? 'key', createPrivateKey);
  if (keys.items.length === 0) throw keys.refusal('it holds no unencrypted private key');

  for (const certificate of certificates.items) {
    // Each enrolment with a CA leaves another key in the keystore.
    const privateKey = keys.items.find((each) => certificate.checkPrivateKey(each));
    if (!privateKey) continue;
    // Peers get the certificate alone: its file may hold the key too.
    const identity = { mspId, credentials: Buffer.from(certificate.toString()) };
    try {
      return { identity, ...signingWith(privateKey, native) };
    } catch {
      throw keys.refusal('Fabric takes only ECDSA keys on P-256 or P-384, and Ed25519 keys');
    }
  }
  throw keys.refusal('it holds no private key that goes with the certificate');
}

function signingWith(key: KeyObject, native = false): Omit<SigningIdentity, 'identity'> {
  if (native) return { signer: nativeSigner(key), hash: hash.none };
  // Ed25519 signs the message itself.
  const signsMessages = key.asymmetricKeyType === 'ed25519';
  return { signer: signers.newPrivateKeySigner(key), hash: signsMessages ? hash.none : hash.sha256 };
}
