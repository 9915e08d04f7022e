import { MAX_LENGTH } from '../limits';
import { parseObject } from './parseObject';
import { parseText } from './parseText';
import type { Policy } from '../policy';
import { PolicyError, printable } from '../policyError';

/**
 * Reads a policy: Fabric's AND/OR/OutOf text, a rule such as `MAJORITY Endorsement`, or the JSON of the SDKs or of
 * `configtxlator`, as text or an object. It also takes back a `Policy`, and any text that `formatPolicy` makes of a
 * combination.
 *
 * @example
 * parsePolicy("AND('Org1MSP.peer', OR('Org2MSP.peer', 'Org3MSP.peer'))");
 *
 * @throws {PolicyError} naming the place and what was expected there, also past 1,000,000 characters or 100 levels.
 */
export function parsePolicy(source: string | object): Policy {
  if (typeof source !== 'string') return parseObject(source);
  if (source.length > MAX_LENGTH) {
    throw new PolicyError(`Invalid policy: ${source.length} characters long, and the limit is ${MAX_LENGTH}`);
  }
  return source.trimStart().startsWith('{') ? parseObject(parseJson(source)) : parseText(source);
}

function parseJson(text: string): unknown {
  try {
    // A blank in place of a byte-order mark keeps the positions in errors true.
    return JSON.parse(text.replace(/^\uFEFF/, ' '));
  } catch (error) {
    throw new PolicyError(`Invalid policy JSON: ${printable((error as Error).message.replace(/\s+/g, ' '))}`);
  }
}
