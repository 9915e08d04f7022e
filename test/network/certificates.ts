import { X509Certificate } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { save } from './files';
import { certificateOf, HOST, type FabricNode, type Layout, type Organization } from './layout';
import { run } from './programs';

/** The paths of a certificate and its key. */
interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

type Purpose = 'ca' | 'tlsca';

const AUTHORITY = ['basicConstraints=critical,CA:TRUE', 'keyUsage=critical,digitalSignature,keyCertSign,cRLSign'];
const SIGNER = ['basicConstraints=CA:FALSE', 'keyUsage=digitalSignature'];
const P256_ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;

const rootOf = ({ root, domain }: Organization, purpose: Purpose): KeyPair => ({
  cert: `${root}/${purpose}/${purpose}.${domain}-cert.pem`,
  key: `${root}/${purpose}/priv_sk`,
});

const intermediateOf = ({ root }: Organization, purpose: Purpose): KeyPair => ({
  cert: `${root}/${purpose}/intermediate.pem`,
  key: `${root}/${purpose}/intermediate.key`,
});

/** Issues an organisation's identities anew from an intermediate CA. `units` gives peers a further unit, by name. */
export async function reissueIdentities(
  layout: Layout,
  organization: Organization,
  units: Readonly<Record<string, string>>,
): Promise<void> {
  const issuer = await issueIntermediate(organization, 'ca');
  const peers = layout.peers.filter((peer) => peer.organization === organization);
  for (const peer of peers) {
    const subject = `/OU=peer${peer.name in units ? `/OU=${units[peer.name]}` : ''}/CN=${peer.hostname}`;
    await issue({ cert: certificateOf(peer), key: `${peer.msp}/keystore/priv_sk` }, subject, issuer, SIGNER);
  }
  await issue(organization.admin, '/OU=admin/CN=Admin', issuer, SIGNER);
  await issue(organization.user, '/OU=client/CN=User1', issuer, SIGNER);

  // cryptogen ties the roles to the root's own issue.
  const roles = ['Client', 'Peer', 'Admin', 'Orderer'].map((role) => [
    `${role}OUIdentifier`,
    { OrganizationalUnitIdentifier: role.toLowerCase() },
  ]);
  for (const { msp } of [organization, organization.admin, organization.user, ...peers]) {
    fs.cpSync(issuer.cert, `${msp}/intermediatecerts/intermediate.pem`);
    save(`${msp}/config.yaml`, { NodeOUs: { Enable: true, ...Object.fromEntries(roles) } });
  }
}

/**
 * Issues the TLS certificates of an organisation's peers anew from an intermediate CA, which they do not present. The
 * channel lists that as an intermediate, or as the only root: Go takes any certificate for a root, and OpenSSL does not.
 */
export async function reissueTls(
  layout: Layout,
  organization: Organization,
  listedAs: 'intermediate' | 'root',
): Promise<void> {
  const issuer = await issueIntermediate(organization, 'tlsca');
  for (const { hostname, tlsCert, tlsKey } of layout.peers.filter((peer) => peer.organization === organization)) {
    const uses = ['extendedKeyUsage=serverAuth,clientAuth', `subjectAltName=DNS:${hostname},IP:${HOST}`];
    await issue({ cert: tlsCert, key: tlsKey }, `/CN=${hostname}`, issuer, [...SIGNER, ...uses]);
  }
  const listed =
    listedAs === 'root' ? `tlscacerts/${path.basename(organization.tlsCa)}` : 'tlsintermediatecerts/intermediate.pem';
  fs.cpSync(issuer.cert, path.join(organization.msp, listed));
  fs.appendFileSync(organization.tlsCa, fs.readFileSync(issuer.cert));
}

/** The issuers of a reissued identity, nearest first, as the DER that Fabric hashes. */
export function issuersOf(organization: Organization): Buffer[] {
  return [intermediateOf(organization, 'ca'), rootOf(organization, 'ca')].map(({ cert }) => withS('low', cert));
}

/** A PEM list that revokes a peer whose identity was reissued. */
export async function revocationListOf(peer: FabricNode): Promise<string> {
  const dir = fs.mkdtempSync(path.join(peer.home, 'revocation-'));
  const settings = [`database=${dir}/index`, 'default_md=sha256', 'default_crl_days=30', 'crl_extensions=list'];
  fs.writeFileSync(`${dir}/index`, '');
  fs.writeFileSync(`${dir}/conf`, ['[own]', ...settings, '[list]', 'authorityKeyIdentifier=keyid', ''].join('\n'));
  const { cert, key } = intermediateOf(peer.organization, 'ca');
  const authority = ['ca', '-config', `${dir}/conf`, '-name', 'own', '-cert', cert, '-keyfile', key];
  await run('openssl', [...authority, '-revoke', certificateOf(peer)]);
  return run('openssl', [...authority, '-gencrl']);
}

/** A new user of an organisation whose identities were not reissued, with a certificate that runs out in a moment. */
export async function shortLivedUser(
  organization: Organization,
  seconds: number,
): Promise<KeyPair & { expiresAt: Date }> {
  const dir = fs.mkdtempSync(path.join(organization.root, 'short-lived-'));
  const made = { cert: `${dir}/cert.pem`, key: `${dir}/key.pem`, expiresAt: new Date(Date.now() + 1000 * seconds) };
  const settings = [
    `database=${dir}/index`,
    `new_certs_dir=${dir}`,
    'default_md=sha256',
    'rand_serial=yes',
    'policy=names',
  ];
  const sections = [
    '[own]',
    ...settings,
    '[names]',
    'organizationalUnitName=supplied',
    'commonName=supplied',
    '[signer]',
    ...SIGNER,
    '',
  ];
  fs.writeFileSync(`${dir}/index`, '');
  fs.writeFileSync(`${dir}/conf`, sections.join('\n'));
  await run('openssl', [
    ...['req', '-new', '-config', '/dev/null', '-subj', '/OU=client/CN=Brief', '-out', `${dir}/request`],
    ...['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-noenc', '-keyout', made.key],
  ]);
  const { cert, key } = rootOf(organization, 'ca');
  await run('openssl', [
    ...[
      'ca',
      '-batch',
      '-notext',
      '-config',
      `${dir}/conf`,
      '-name',
      'own',
      '-extensions',
      'signer',
      '-cert',
      cert,
      '-keyfile',
      key,
    ],
    ...[
      '-in',
      `${dir}/request`,
      '-out',
      made.cert,
      '-enddate',
      made.expiresAt.toISOString().replace(/^20|[-:T]|\.\d+/g, ''),
    ],
  ]);
  return made;
}

async function issueIntermediate(organization: Organization, purpose: Purpose): Promise<KeyPair> {
  const made = intermediateOf(organization, purpose);
  await issue(made, `/CN=intermediate.${purpose}.${organization.domain}`, rootOf(organization, purpose), AUTHORITY);
  return made;
}

async function issue(made: KeyPair, subject: string, issuer: KeyPair, extensions: readonly string[]): Promise<void> {
  await run('openssl', [
    ...['req', '-x509', '-config', '/dev/null', '-subj', subject, '-days', '30', '-out', made.cert],
    ...['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-noenc', '-keyout', made.key],
    ...['-CA', issuer.cert, '-CAkey', issuer.key],
    ...[...extensions, 'subjectKeyIdentifier=hash', 'authorityKeyIdentifier=keyid'].flatMap((each) => [
      '-addext',
      each,
    ]),
  ]);
  // OpenSSL leaves this to chance. A high S is the harder case, as Fabric rewrites such a certificate on reading it.
  fs.writeFileSync(made.cert, new X509Certificate(withS('high', made.cert)).toString());
}

/** A certificate's DER, with the one of its two equally valid ECDSA signatures whose S is in the given half. */
function withS(half: 'low' | 'high', file: string): Buffer {
  const [content, algorithm, bits] = partsOf(new X509Certificate(fs.readFileSync(file)).raw) as [
    Buffer,
    Buffer,
    Buffer,
  ];
  const [r, s] = partsOf(bodyOf(bits).subarray(1)) as [Buffer, Buffer];
  const value = BigInt(`0x${bodyOf(s).toString('hex')}`);
  const digits = (value > P256_ORDER / 2n === (half === 'high') ? value : P256_ORDER - value).toString(16);
  const padding = digits.length % 2 === 1 ? '0' : digits[0]! >= '8' ? '00' : '';
  const signature = der(0x30, r, der(0x02, Buffer.from(padding + digits, 'hex')));
  return der(0x30, content, algorithm, der(0x03, Buffer.of(0), signature));
}

function der(tag: number, ...parts: Buffer[]): Buffer {
  const { length } = Buffer.concat(parts);
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.of(tag, ...size), ...parts]);
}

/** The content of the DER value that `bytes` starts with. */
function bodyOf(bytes: Buffer): Buffer {
  const sizeBytes = bytes[1]! < 0x80 ? 0 : bytes[1]! - 0x80;
  const start = 2 + sizeBytes;
  return bytes.subarray(start, start + (sizeBytes === 0 ? bytes[1]! : bytes.readUIntBE(2, sizeBytes)));
}

function partsOf(sequence: Buffer): Buffer[] {
  const parts: Buffer[] = [];
  for (let rest = bodyOf(sequence); rest.length > 0; rest = rest.subarray(parts.at(-1)!.length)) {
    parts.push(der(rest[0]!, bodyOf(rest)));
  }
  return parts;
}
