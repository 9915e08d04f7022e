import { Certificate, type CertificateOptions, says } from './certificate';

export interface Chain {
  /** What the server presents, its own certificate first. */
  readonly sent: readonly Certificate[];
  readonly trusted: readonly Certificate[];
  /** The name that the client expects. */
  readonly name: string;
}

const NAME = 'peer0.shop.test';
const authority = (name: string, more: Buffer[] = [], options?: CertificateOptions) =>
  new Certificate(name, [says.authority(), ...more], options);
const peer = (issuer: Certificate | undefined, more: Buffer[] = [], options?: CertificateOptions) =>
  new Certificate('peer', [says.names(NAME), ...more], { issuer, ...options });
const chain = (sent: Certificate[], trusted: Certificate[], name = NAME): Chain => ({ sent, trusted, name });

const root = authority('root');
const middle = authority('middle', [], { issuer: root });
const [direct, below] = [peer(root), peer(middle)];
const renewed = (period: CertificateOptions['period']) => authority('root', [], { keys: root.keys, period });
const expiredMiddle = authority('middle', [], { issuer: root, keys: middle.keys, period: 'expired' });

const alone = (own: Certificate) => chain([own], [own]);
const under = (anchor: Certificate, ...others: Certificate[]) => chain([peer(anchor)], [anchor, ...others]);
const through = (issuer: Certificate, anchor = root) => chain([peer(issuer), issuer], [anchor]);
const withPeer = (more: Buffer[], options?: CertificateOptions) => chain([peer(root, more, options)], [root]);
const called = (names: Buffer, expected = NAME) =>
  chain([new Certificate(NAME, [names], { issuer: root })], [root], expected);
const [oldKey, newKey] = ['old', 'new'].map((id) => authority('root', [says.keyId(id)]));
const shallow = new Certificate('root', [says.authority(0)]);
const expiredRoot = renewed('expired');

/** Go 1.26's `crypto/tls`, set up as Fabric sets it up, completes a handshake with each of these. */
export const acceptedByGo: Record<string, Chain> = {
  'a root': chain([direct], [root]),
  'an intermediate that is sent': chain([below, middle], [root]),
  'an intermediate trusted beside its root': chain([below], [root, middle]),
  'an intermediate trusted alone': chain([below], [middle]),
  'an intermediate trusted alone, and sent with its root': chain([below, middle, root], [middle]),
  'an intermediate whose root has expired': chain([below], [expiredRoot, middle]),
  "the server's own certificate": alone(direct),
  "the server's own certificate, sent with its issuer": chain([direct, root], [direct]),
  "the server's own, self-signed": alone(peer(undefined, [says.noAuthority()])),
  'a chain out of order, with a stranger in it': chain([below, authority('stranger'), root, middle], [root]),
  'an expired root before its renewal': chain([direct], [expiredRoot, root]),
  'a future root before the current one': chain([direct], [renewed('future'), root]),
  'an expired root that is sent': chain([direct, expiredRoot], [root]),
  'an expired intermediate that is trusted, and its renewal sent': chain([below, middle], [expiredMiddle, root]),
  'an expired intermediate that is sent, and its renewal trusted': chain([below, expiredMiddle], [middle]),
  'an expired intermediate sent before its renewal': chain([below, expiredMiddle, middle], [root]),
  'the first of two roots with one subject': chain([peer(oldKey, [says.issuerKeyId('old')])], [oldKey, newKey]),
  'the second of two roots with one subject': chain([peer(newKey, [says.issuerKeyId('new')])], [oldKey, newKey]),
  'a root of X.509 version 1': under(new Certificate('root', [])),
  'a root for any purpose': under(authority('root', [says.purposes('any')])),
  'a root for clients before one for servers': chain(
    [direct],
    [authority('root', [says.purposes('client')], { keys: root.keys }), root],
  ),
  'a trusted intermediate for any purpose': under(authority('middle', [says.purposes('any')], { issuer: root })),
  'a server for both purposes': withPeer([says.purposes('server', 'client'), says.keyUsage('signature')]),
  'a name within the constraints': under(authority('root', [says.onlyBelow('shop.test')])),
  'a name in other letter case': called(says.names('other', 'PEER0.Shop.test'), 'peer0.SHOP.test'),
  'a name with a final dot': called(says.names(NAME), `${NAME}.`),
  'a name with a port': called(says.names(NAME), `${NAME}:7051`),
  'a wildcard': called(says.names('*.shop.test')),
  'a wildcard over a short domain': called(says.names('*.shop'), 'peer_0.shop'),
  'an IP address': called(says.names('127.0.0.1'), '127.0.0.1'),
};

/** It refuses each of these. */
export const refusedByGo: Record<string, Chain> = {
  'another root': chain([direct], [authority('other')]),
  'another root with the same subject': chain([direct, root], [authority('root')]),
  'an intermediate that is missing': chain([below], [root]),
  'a sibling of the trusted intermediate': chain([direct, root], [middle]),
  'a sibling of the trusted server': chain([direct, root], [peer(root)]),
  'an expired server': withPeer([], { period: 'expired' }),
  'a future server': withPeer([], { period: 'future' }),
  'an expired server that is trusted': alone(peer(root, [], { period: 'expired' })),
  'a future server that is trusted': alone(peer(root, [], { period: 'future' })),
  'an expired root': under(expiredRoot),
  'an expired root beside another': under(expiredRoot, authority('other')),
  'a future root': under(renewed('future')),
  'an expired intermediate': through(expiredMiddle),
  'an expired intermediate that is trusted': under(expiredMiddle, root),
  'a future intermediate that is trusted': under(authority('middle', [], { issuer: root, period: 'future' })),
  'a trusted server as an issuer': under(new Certificate('other', [says.noAuthority()], { issuer: root })),
  'a root that is no authority': under(new Certificate('root', [says.noAuthority()])),
  'a root that does not say it is an authority': under(new Certificate('root', [says.keyId('root')])),
  'a root that only has the key usage of one': under(new Certificate('root', [says.keyUsage('certificates')])),
  'an intermediate that is no authority': through(
    new Certificate('middle', [says.keyUsage('certificates')], { issuer: root }),
  ),
  'a root that may not sign certificates': under(authority('root', [says.keyUsage('signature')])),
  'a chain longer than its root allows': through(authority('middle', [], { issuer: shallow }), shallow),
  'a server for clients only': withPeer([says.purposes('client')]),
  'a trusted server for clients only': alone(peer(root, [says.purposes('client')])),
  'an intermediate for clients only': through(authority('middle', [says.purposes('client')], { issuer: root })),
  'a root for clients only': under(authority('root', [says.purposes('client')])),
  'a critical extension that nobody knows': withPeer([says.somethingUnknown()]),
  'a root with such an extension': under(authority('root', [says.somethingUnknown()])),
  'a name outside the constraints': under(authority('root', [says.onlyBelow('bank.test')])),
  'another name': called(says.names('peer1.shop.test')),
  'another name on a trusted server': chain([direct], [direct], 'peer1.shop.test'),
  'a common name alone': called(says.noAuthority()),
  'a common name beside an IP address': called(says.names('127.0.0.1')),
  'a wildcard within a label': called(says.names('peer*.shop.test')),
  'a wildcard for two labels': called(says.names('*.test')),
  'a wildcard for no label': called(says.names(`*.${NAME}`)),
  'a name that reads as two': called(says.names(`other, DNS:${NAME}, DNS:more`)),
  'an IP address given as a DNS name': called(says.textName('127.0.0.1'), '127.0.0.1'),
};

/** Go accepts these too, and OpenSSL cannot be told to. */
export const acceptedByGoAlone: Record<string, Chain> = {
  'a server for any purpose': withPeer([says.purposes('any')]),
  'a server whose key usage allows no signature': withPeer([says.keyUsage('nonRepudiation')]),
  'an intermediate for any purpose that is only sent': through(
    authority('middle', [says.purposes('any')], { issuer: root }),
  ),
  'a wrong key id': chain([peer(newKey, [says.issuerKeyId('old')])], [newKey]),
  'the second of two roots with one subject and no key ids': chain([direct], [authority('root'), root]),
};
