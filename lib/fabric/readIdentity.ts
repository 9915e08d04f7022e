import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { hash, signers } from '@hyperledger/fabric-gateway';
import { InputError } from '../input/inputError';
import { normalizePem, readPem } from '../input/pem';
import type { Hash, Identity, Pem, Signer } from './options';

/** PEM itself, or the path of a PEM file or of a folder of them, such as an MSP's `signcerts` or `keystore`. */
export type PemSource = Pem | { readonly path: string };

/** What `readIdentity` takes. */
export interface IdentitySource {
  readonly mspId: string;
  readonly cert: PemSource;
  /** Of several keys in a folder, the one that goes with the certificate is used. */
  readonly key: PemSource;
}

/** The options of those names for `createClient` and for `connect`. */
export interface SigningIdentity {
  readonly identity: Identity;
  readonly signer: Signer;
  readonly hash: Hash;
}

/** A PEM, under the name by which errors call it. */
interface NamedPem {
  readonly file: string;
  read(): string | Promise<string>;
}

/**
 * Reads a user's certificate and its ECDSA or Ed25519 key.
 *
 * @throws An error that names the file and the cause, and never quotes a key.
 */
export async function readIdentity({ mspId, cert, key }: IdentitySource): Promise<SigningIdentity> {
  const [certPem] = await pemsIn(cert, 'cert');
  const credentials = await certPem.read();
  const certificate = parsed(() => new X509Certificate(credentials), 'it holds no certificate', certPem.file);
  const privateKey = await keyOf(certificate, await pemsIn(key, 'key'));
  const file = isPath(key) ? key.path : 'key';
  if (!privateKey) throw new InputError('it holds no private key that goes with the certificate', { file });
  return {
    identity: { mspId, credentials: Buffer.from(credentials) },
    signer: parsed(() => signers.newPrivateKeySigner(privateKey), 'Fabric takes only ECDSA and Ed25519 keys', file),
    // Ed25519 signs the message itself.
    hash: privateKey.asymmetricKeyType === 'ed25519' ? hash.none : hash.sha256,
  };
}

/** Each enrolment with a CA leaves another key in the keystore. */
async function keyOf(certificate: X509Certificate, pems: readonly NamedPem[]): Promise<KeyObject | undefined> {
  for (const pem of pems) {
    const text = await pem.read();
    const key = parsed(() => createPrivateKey(text), 'it holds no unencrypted private key', pem.file);
    if (certificate.checkPrivateKey(key)) return key;
  }
  return undefined;
}

async function pemsIn(source: PemSource, option: string): Promise<[NamedPem, ...NamedPem[]]> {
  if (!isPath(source)) return [{ file: option, read: () => normalizePem(source, { file: option }) }];
  const named = (file: string): NamedPem => ({ file, read: () => readPem(file) });
  const names = await readdir(source.path).catch(() => undefined);
  if (!names) return [named(source.path)];
  const [first, ...others] = names
    .filter((name) => !name.startsWith('.'))
    .sort()
    .map((name) => named(path.join(source.path, name)));
  if (!first) throw new InputError('this folder is empty', { file: source.path });
  return [first, ...others];
}

function isPath(source: PemSource): source is { readonly path: string } {
  return typeof source === 'object' && 'path' in source;
}

/** The parser's own message is dropped: it names no file, and might quote a key. */
function parsed<T>(parse: () => T, problem: string, file: string): T {
  try {
    return parse();
  } catch {
    throw new InputError(problem, { file });
  }
}
