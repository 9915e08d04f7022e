import { createContext, Script } from 'node:vm';
import type { Entry } from './entry';
import { parseUrl, splitUrl, type PeerUrl } from './url';

/** What the first matching rule of the Go SDK's `entityMatchers.peer` makes of a name or an address. */
export interface Match {
  readonly ignored: boolean;
  /** The peer whose settings apply. */
  readonly mappedHost?: string;
  readonly url?: PeerUrl;
  readonly serverNameOverride?: string;
}

export type Matcher = (name: string) => Match | undefined;

interface Rule {
  readonly entry: Entry;
  readonly pattern: RegExp;
  readonly ignored: boolean;
  readonly mappedHost?: string;
  readonly url?: string;
  readonly override?: string;
}

/** Go's expressions take linear time. Ours backtrack, so an unlucky pattern has to be stopped. */
const MATCH_TIMEOUT_MS = 2000;

export function readMatchers(section: Entry): Matcher {
  const rules = section.items().map(readRule);
  if (rules.length === 0) return () => undefined;
  const script = new Script('search()');
  const context = createContext();
  return (name) => {
    context.search = () => firstMatch(rules, name);
    try {
      return script.runInContext(context, { timeout: MATCH_TIMEOUT_MS }) as Match | undefined;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      return section.fail('a pattern takes too long to match; remove repetitions within repetitions');
    }
  };
}

function readRule(entry: Entry): Rule {
  const source = entry.get('pattern').text() ?? entry.fail('a matcher needs a pattern');
  const groups = [...source.matchAll(/\(\?P?<(\w+)>/g)].map((match) => match[1] ?? '');
  let pattern: RegExp;
  try {
    pattern = new RegExp(source.replace(/^\(\?i\)/, '').replaceAll('(?P<', '(?<'), 'gi');
  } catch {
    return entry.get('pattern').fail('this is not a regular expression');
  }
  return {
    entry,
    pattern,
    ignored: entry.get('ignoreEndpoint').flag() ?? false,
    mappedHost: entry.get('mappedHost').text(groups),
    url: entry.get('urlSubstitutionExp').text(groups),
    override: entry.get('sslTargetOverrideUrlSubstitutionExp').text(groups),
  };
}

function firstMatch(rules: readonly Rule[], name: string): Match | undefined {
  // The host goes first: what a pattern leaves unmatched stays in the result, and a second port would spoil it.
  const subjects = [splitUrl(name)?.host ?? name, name];
  for (const { entry, pattern, ignored, mappedHost, url, override } of rules) {
    const subject = subjects.find((each) => each.search(pattern) !== -1);
    if (subject === undefined) continue;
    if (ignored) return { ignored };
    const expand = (template: string): string => substitute(subject, pattern, template);
    return {
      ignored,
      mappedHost: mappedHost && expand(mappedHost),
      url: url === undefined ? undefined : parseUrl(expand(url), entry.get('urlSubstitutionExp')),
      serverNameOverride: override && expand(override),
    };
  }
  return undefined;
}

/** A template with `$1`, `${1}` or `${name}` replaces the matched part; any other replaces the whole. */
function substitute(subject: string, pattern: RegExp, template: string): string {
  if (!template.includes('$')) return template;
  const native = template.replace(/\$\{(\w+)\}|\$(\d+)/g, (_reference, braced?: string, bare?: string) => {
    const group = braced ?? bare ?? '';
    if (!/^\d+$/.test(group)) return `$<${group}>`;
    return Number(group) === 0 ? '$&' : `$${group.padStart(2, '0')}`;
  });
  return subject.replace(pattern, native);
}
