import path from 'node:path';

export const RECORD = path.join(__dirname, '../api.txt');

const PREFACE =
  '# The public API, a fact to a line. `npm run api` writes this file; a line that goes is a broken promise.';

export interface Changes {
  /** Recorded facts that no longer hold. */
  readonly broken: string[];
  readonly added: string[];
}

export function formatRecord(sections: Record<string, string[]>): string {
  const texts = Object.entries(sections).map(([heading, facts]) => [`[${heading}]`, ...facts.toSorted()].join('\n'));
  return `${[PREFACE, ...texts].join('\n\n')}\n`;
}

export function changesBetween(recorded: string, current: string): Changes {
  const [before, after] = [factsIn(recorded), factsIn(current)];
  return {
    broken: [...before].filter((fact) => !after.has(fact)),
    added: [...after].filter((fact) => !before.has(fact)).map((fact) => fact + caution(fact, before)),
  };
}

export function describeChanges({ broken, added }: Changes): string {
  const breaking = [
    'BREAKING: these promises were removed or changed. Keep them, or accept it with `npm run api -- --breaking`.',
    ...broken.map((fact) => `  - ${fact}`),
  ];
  const additions = [
    'Added, and promised for good once `npm run api` records them:',
    ...added.map((fact) => `  + ${fact}`),
  ];
  return [...(broken.length > 0 ? breaking : []), ...(added.length > 0 ? additions : [])].join('\n');
}

function factsIn(record: string): Set<string> {
  const facts = new Set<string>();
  let heading = '';
  for (const line of record.split(/\r?\n/)) {
    if (line.startsWith('[')) heading = line;
    else if (line !== '' && !line.startsWith('#')) facts.add(`${heading} ${line}`);
  }
  return facts;
}

/** A required member is harmless in a type that we hand out, but not in one that users fill in. */
function caution(fact: string, before: Set<string>): string {
  const [member, owner] = /^(\[.+?\] \w+)\.[^:?]+:/.exec(fact) ?? [];
  if (member === undefined || [...before].some((each) => each.startsWith(member))) return '';
  const wasType = [...before].some((each) => each.replace(/<.*>/, '') === `${owner} type`);
  return wasType ? '   <- REQUIRED: breaks any user who builds this type' : '';
}
