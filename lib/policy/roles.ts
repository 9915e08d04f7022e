import type { Endorser, Principal, Role } from './policy';

/** In the order of their numbers in Fabric's `MSPRole`. */
export const ROLES: readonly Role[] = ['member', 'admin', 'client', 'peer', 'orderer'];

/** The roles as an error message lists them. */
export const EXPECTED_ROLE = 'a role (member, admin, client, peer or orderer)';

/** The role of this name, in any letter case. */
export function roleNamed(name: string): Role | undefined {
  const lowerCase = name.toLowerCase();
  return ROLES.find((role) => role === lowerCase);
}

export function roleOf(endorser: Endorser): Role {
  return endorser.role ?? 'peer';
}

/** Whether an identity of the principal's organisation will do in this role. */
export function admits(principal: Principal, role: Role): boolean {
  return principal.role === role || principal.role === 'member';
}
