import { MAX_DEPTH } from '../limits';
import type {
  Combination,
  Gate,
  ImplicitMetaPolicy,
  Policy,
  Principal,
  ResolvedPolicy,
  SignaturePolicy,
} from '../policy';
import { EXPECTED_ROLE, roleNamed } from '../roles';
import { QUOTE, Scanner } from './scanner';

const META_RULE = /(?:ANY|ALL|MAJORITY)(?![\w.-])/iy;
const GATE = /(?:AND|OR|OutOf)\b/iy;
const COMBINATION = /(?:AllOf|AnyOf|AtLeast)\b/iy;
const NAME = /[\w.-]+/y;
const NUMBER = /\d{1,9}(?:\.\d*)?(?!\d)/y;
const OPEN = /\(/y;
const CLOSE = /\)/y;
const COMMA = /,/y;
const END = /$/y;

/** Reads Fabric's AND/OR/OutOf text, an ANY/ALL/MAJORITY rule, or a combination as `formatPolicy` prints it. */
export function parseText(text: string): Policy {
  const scanner = new Scanner(text).skipBlanks();
  const policy =
    implicitMeta(scanner) ??
    gate(scanner, 1) ??
    combination(scanner, 1) ??
    scanner.fail('AND, OR, OutOf, ANY, ALL or MAJORITY');
  scanner.skipBlanks().expect(END, 'the end of the policy');
  return policy;
}

function implicitMeta(scanner: Scanner): ImplicitMetaPolicy | undefined {
  const rule = scanner.take(META_RULE)?.toUpperCase() as ImplicitMetaPolicy['rule'] | undefined;
  if (rule === undefined) return undefined;
  const subPolicy = scanner.skipBlanks().expect(NAME, 'the name of a sub-policy, such as Endorsement');
  return { kind: 'implicitMeta', rule, subPolicy };
}

function gate(scanner: Scanner, depth: number): Gate | undefined {
  const keyword = opening(scanner, GATE, depth);
  if (keyword === undefined) return undefined;
  const start = scanner.offset;
  const stated = keyword === 'outof' ? threshold(scanner) : undefined;
  if (stated !== undefined) scanner.skipBlanks().expect(COMMA, '"," and the rules to choose from');
  const rules = list(scanner, () => rule(scanner, depth + 1));
  const n = stated ?? (keyword === 'and' ? rules.length : 1);
  // Fabric allows one more than there are rules, though nothing can meet that.
  if (n > rules.length + 1) scanner.fail(`a threshold of at most ${rules.length}, the number of rules`, start);
  return { kind: 'gate', n, rules };
}

function combination(scanner: Scanner, depth: number): Combination | undefined {
  const keyword = opening(scanner, COMBINATION, depth);
  if (keyword === undefined) return undefined;
  const stated = keyword === 'atleast' ? threshold(scanner) : undefined;
  if (stated !== undefined) {
    // A rule resolved over no organisations has no members.
    if (scanner.skipBlanks().take(CLOSE)) return { kind: 'combination', n: stated, policies: [] };
    scanner.expect(COMMA, '"," or ")"');
  }
  const policies = list<ResolvedPolicy>(scanner, () => combination(scanner, depth + 1) ?? rule(scanner, depth + 1));
  return { kind: 'combination', n: stated ?? (keyword === 'allof' ? policies.length : 1), policies };
}

function rule(scanner: Scanner, depth: number): SignaturePolicy {
  return gate(scanner, depth) ?? principal(scanner);
}

function principal(scanner: Scanner): Principal {
  scanner.expect(QUOTE, "AND, OR, OutOf or a quoted principal such as 'Org1MSP.peer'");
  const start = scanner.offset;
  const name = scanner.expect(NAME, 'an MSP id (ASCII letters, digits, ".", "-" and "_")');
  const dot = name.lastIndexOf('.');
  if (dot < 0) scanner.fail('"." and a role after the MSP id');
  if (dot === 0) scanner.fail('an MSP id before the role', start);
  const role = roleNamed(name.slice(dot + 1)) ?? scanner.fail(EXPECTED_ROLE, start + dot + 1);
  scanner.expect(QUOTE, 'a closing quote');
  return { kind: 'principal', mspId: name.slice(0, dot), role };
}

/** Reads a keyword and its bracket, and returns the keyword in lower case. */
function opening(scanner: Scanner, keywords: RegExp, depth: number): string | undefined {
  const start = scanner.offset;
  const keyword = scanner.take(keywords);
  if (keyword === undefined) return undefined;
  if (depth > MAX_DEPTH) scanner.fail(`at most ${MAX_DEPTH} levels of nesting`, start);
  scanner.skipBlanks().expect(OPEN, '"("');
  scanner.skipBlanks();
  return keyword.toLowerCase();
}

/** Fabric takes the number quoted or bare, and cuts off a fraction. */
function threshold(scanner: Scanner): number {
  const quoted = scanner.take(QUOTE) !== undefined;
  const digits = scanner.expect(NUMBER, 'the number of rules that must pass');
  if (quoted) scanner.expect(QUOTE, 'a closing quote');
  return Math.trunc(Number(digits));
}

/** Reads one or more items and the closing bracket, which may follow a comma. */
function list<T>(scanner: Scanner, item: () => T): T[] {
  const items: T[] = [];
  scanner.skipBlanks();
  do {
    items.push(item());
    if (scanner.skipBlanks().take(CLOSE)) break;
    scanner.expect(COMMA, '"," or ")"');
  } while (!scanner.skipBlanks().take(CLOSE));
  return items;
}
