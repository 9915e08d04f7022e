import { RE2JS } from '../../bundled/re2';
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
  readonly pattern: RE2JS;
  readonly ignored: boolean;
  readonly mappedHost?: string;
  readonly url?: string;
  readonly override?: string;
}

/** `$$`, `${group}`, `$1` or `$name`. */
const REFERENCE = /\$(?:\$|\{(\w+)\}|(\d+|\w+))/g;

export function readMatchers(section: Entry): Matcher {
  const rules = section.items().map(readRule);
  return (name) => {
    const host = splitUrl(name)?.host ?? name;
    // The Go SDK tries only the first of these.
    for (const subject of [name, host]) {
      const rule = rules.find(({ pattern }) => pattern.matcher(subject).find());
      if (rule) return rule.ignored ? { ignored: true } : apply(rule, keepsPort(rule, name, host) ? name : host);
    }
    return undefined;
  };
}

function readRule(entry: Entry): Rule {
  const source = entry.get('pattern').text() ?? entry.fail('a matcher needs a pattern');
  let pattern: RE2JS;
  try {
    // Go's syntax, which is not JavaScript's, and Go's linear time.
    pattern = RE2JS.compile(source, RE2JS.CASE_INSENSITIVE);
  } catch {
    return entry.get('pattern').fail("this is not a regular expression in Go's syntax");
  }
  const groups = Object.keys(pattern.namedGroups());
  return {
    entry,
    pattern,
    ignored: entry.get('ignoreEndpoint').flag() ?? false,
    mappedHost: entry.get('mappedHost').text(groups),
    url: entry.get('urlSubstitutionExp').text(groups),
    override: entry.get('sslTargetOverrideUrlSubstitutionExp').text(groups),
  };
}

/** What a pattern leaves unmatched stays in every result, so a rule meant for a host is spared the port. */
function keepsPort({ pattern, url }: Rule, name: string, host: string): boolean {
  if (!pattern.matcher(host).find()) return true;
  const match = pattern.matcher(name);
  const takesPort = match.find() && match.end() > host.length;
  return takesPort && (url === undefined || splitUrl(substitute(name, pattern, url)) !== undefined);
}

function apply({ entry, pattern, mappedHost, url, override }: Rule, subject: string): Match {
  const expand = (template: string): string => substitute(subject, pattern, template);
  return {
    ignored: false,
    mappedHost: mappedHost && expand(mappedHost),
    url: url === undefined ? undefined : parseUrl(expand(url), entry.get('urlSubstitutionExp')),
    serverNameOverride: override && expand(override),
  };
}

/** A template with a `$` replaces each matched part, as Go's `ReplaceAllString` does; any other replaces the whole. */
function substitute(subject: string, pattern: RE2JS, template: string): string {
  if (!template.includes('$')) return template;
  const match = pattern.matcher(subject);
  const groupOf = (_reference: string, braced?: string, bare?: string): string => {
    const name = braced ?? bare;
    if (name === undefined) return '$';
    const index = /^\d+$/.test(name) ? Number(name) : pattern.namedGroups()[name];
    return (index !== undefined && index <= match.groupCount() && match.group(index)) || '';
  };
  let result = '';
  let end: number | undefined;
  while (match.find()) {
    // An empty match right after another does not count.
    if (match.end() === end) continue;
    result += subject.slice(end, match.start()) + template.replace(REFERENCE, groupOf);
    end = match.end();
  }
  return result + subject.slice(end);
}
