import type { X509Certificate } from 'node:crypto';
import { LRUCache } from '../../bundled/lru';
import { calendarTime } from '../clock';
import type { ClientState } from '../state/clientState';
import { signatureCheck } from '../transport/signature';
import { issuedBy } from '../transport/verifier';
import { decodeIdentity } from '../wire/identity';
import { isRevoked, type Organization, roleIn } from '../wire/organization';
import type { SignedRequest } from '../wire/signedRequest';
import { sha256 } from '../wire/signProposal';

const MAX_USERS = 10_000;
/** A certificate is about 1 KiB. */
const MAX_IDENTITY_BYTES = 65_536;

interface User {
  readonly id: string;
  readonly validFrom: number;
  readonly validTo: number;
  readonly hasSigned: (request: SignedRequest) => boolean;
}

/**
 * Tells the users of the client's organisation from everyone else. It lets nobody in: the peers judge every request, and this
 * only decides whether the client works on it first.
 */
export class Users {
  /** By what a channel's configuration says of the organisation, so that a new one has everybody checked afresh. */
  readonly #known = new WeakMap<Organization, LRUCache<string, User>>();

  constructor(private readonly client: ClientState) {}

  /** The signer's id, if the request is properly signed by a present member. */
  idOf(request: SignedRequest): string | undefined {
    if (
      request.mspId !== this.client.settings.mspId ||
      request.hasForeignId ||
      request.signer.length > MAX_IDENTITY_BYTES
    ) {
      return undefined;
    }
    const now = calendarTime().getTime();
    const key = sha256(request.signer).toString('binary');
    for (const organization of this.#organizationsFor(request.channel)) {
      const known = this.#knownIn(organization);
      const user = known.get(key) ?? userIn(organization, request.signer);
      // A certificate is public, so only a signature earns it a place.
      if (user && user.validFrom <= now && now <= user.validTo && user.hasSigned(request)) {
        known.set(key, user);
        return user.id;
      }
    }
    return undefined;
  }

  /** A member of any channel may have the client look up another, since members of that one are not known before. */
  #organizationsFor(name: string): Organization[] {
    const { channels, settings } = this.client;
    const channel = channels.get(name);
    const telling = channel?.known ? [channel] : [...channels.values()];
    return telling.flatMap(({ configuration }) => configuration.organizations.get(settings.mspId) ?? []);
  }

  #knownIn(organization: Organization): LRUCache<string, User> {
    const known = this.#known.get(organization) ?? new LRUCache({ maxSize: MAX_USERS, sizeCalculation: () => 1 });
    this.#known.set(organization, known);
    return known;
  }
}

function userIn(organization: Organization, identity: Buffer): User | undefined {
  try {
    const { certificate } = decodeIdentity(identity);
    if (!certificate || !isMember(organization, certificate)) {
      return undefined;
    }
    const check = signatureCheck(certificate.publicKey, organization.hashFamily);
    return {
      // By the key, since one certificate can be written in many ways.
      id: sha256(certificate.publicKey.export({ type: 'spki', format: 'der' })).toString('base64'),
      validFrom: Date.parse(certificate.validFrom),
      validTo: Date.parse(certificate.validTo),
      hasSigned: ({ signed, signature }) => check([signed], signature),
    };
  } catch {
    return undefined;
  }
}

function isMember(organization: Organization, certificate: X509Certificate): boolean {
  return (
    !certificate.ca &&
    issuedBy(certificate, organization.authorities) &&
    !isRevoked(organization, certificate) &&
    roleIn(organization, certificate) !== undefined
  );
}
