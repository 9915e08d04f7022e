import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { InputError } from '../../input/inputError';
import { isRecord } from '../../input/keys';
import { normalizePem, readPem } from '../../input/pem';
import type { Entry } from './entry';
import type { Profile } from './profile';
import { referencedFile } from './referencedFile';

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----\n/g;
/** How `-----BEGIN` starts once a whole PEM file is in base64, as Kubernetes and the operations console keep it. */
const BASE64_PEM = 'LS0tLS1CRUdJTi';

/** The certificates of an entry such as `tlsCACerts`, as one PEM text. */
export async function readCertificates(entry: Entry): Promise<Buffer | undefined> {
  const pem = await readMaterial(entry);
  if (pem === undefined) return undefined;
  const certificates = pem.match(CERTIFICATE) ?? entry.fail('this holds no certificate');
  certificates.forEach((certificate, index) => {
    try {
      new X509Certificate(certificate);
    } catch {
      entry.fail(`certificate ${index + 1} is damaged`);
    }
  });
  return Buffer.from(certificates.join(''));
}

/** The certificate and key for mutual TLS, from the `client.tlsCerts.client` section. */
export async function readClientTls(section: Entry): Promise<Pick<Profile, 'tlsClientCert' | 'tlsClientKey'>> {
  // The Go SDK does not read `certfile` and `keyfile`, so its profiles often keep two such paths that lead nowhere.
  const areUnused = leadsNowhere(section.get('certfile')) && leadsNowhere(section.get('keyfile'));
  const keyEntry = areUnused ? section.get('key') : section.get('key', 'keyfile');
  const tlsClientCert = await readCertificates(areUnused ? section.get('cert') : section.get('cert', 'certfile'));
  const pem = await readMaterial(keyEntry);
  if (tlsClientCert === undefined && pem === undefined) return {};
  if (tlsClientCert === undefined || pem === undefined) return section.fail('mutual TLS needs both a cert and a key');

  let key: KeyObject;
  try {
    key = createPrivateKey({ key: pem, passphrase: '' });
  } catch {
    return keyEntry.fail('this is not an unencrypted private key');
  }
  if (!new X509Certificate(tlsClientCert).checkPrivateKey(key)) keyEntry.fail('this is not the key of the certificate');
  return { tlsClientCert, tlsClientKey: Buffer.from(pem) };
}

/** Whether an entry is absent, or a path to no file. */
function leadsNowhere(entry: Entry): boolean {
  if (typeof entry.value !== 'string') return !entry.present;
  try {
    const text = entry.text() ?? '';
    if (text && !isPasted(text)) referencedFile(text, entry);
    return text === '';
  } catch {
    return true;
  }
}

/** Templates for the Go SDK leave `path` and `pem` in place but blank. */
export function holdsMaterial(entry: Entry): boolean {
  return sourceOf(entry).items().length > 0;
}

function sourceOf(entry: Entry): Entry {
  return isRecord(entry.value) ? entry.get('pem', 'path') : entry;
}

/** Reads `{ pem }`, `{ path }` or bare text, each of which may be a list. As in Fabric's SDKs, `pem` wins. */
async function readMaterial(entry: Entry): Promise<string | undefined> {
  const inline = isRecord(entry.value) && entry.get('pem').present;
  const texts: string[] = [];
  for (const item of sourceOf(entry).items()) texts.push(await readItem(item, inline));
  return texts.join('') || undefined;
}

async function readItem(item: Entry, inline: boolean): Promise<string> {
  const text = item.text();
  if (text === undefined) return '';
  if (text.startsWith(BASE64_PEM)) return blaming(item, () => normalizePem(Buffer.from(text, 'base64')));
  // A key pasted in place of a path must not be echoed as a missing file.
  if (inline || isPasted(text)) return blaming(item, () => normalizePem(text));
  const file = referencedFile(text, item);
  return blaming(item, () => readPem(file));
}

function isPasted(text: string): boolean {
  return /-----|\n|^[A-Za-z\d+/]{150,}={0,2}$/.test(text);
}

async function blaming(item: Entry, read: () => string | Promise<string>): Promise<string> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof InputError) item.fail(error.message);
    throw error;
  }
}
