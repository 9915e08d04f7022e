import path from 'node:path';
import type { Command } from 'commander';
import type { NodeAPI } from 'node-red';
import { program } from '../../../lib/cli/program';
import { addAdminRoutes } from '../../../nodes/admin';
import { entries } from '../../package/entries';
import { ROOT } from '../../support/runNode';
import { Declarations } from './declarations';

const built = (module: string) => path.join(ROOT, 'dist', `${module}.d.ts`);

/** Where the promised types are declared. */
const MODULES: readonly { heading: string; file: string; only?: string[] }[] = [
  ...entries.map(({ name, types }) => ({ heading: name, file: types })),
  ...['messages', 'routes', 'settings'].map((name) => ({ heading: 'Node-RED', file: built(`nodes/contract/${name}`) })),
  { heading: 'policy --json', file: built('lib/cli/policy/policyReport'), only: ['PolicyReport'] },
  { heading: 'policy --json', file: built('lib/cli/policy/excerpt'), only: ['Excerpt'] },
  { heading: 'policy --json', file: built('lib/cli/policy/verdict'), only: ['Verdict'] },
  { heading: 'model --json', file: built('lib/cli/model/modelReport'), only: ['ModelReport', 'Choice'] },
];

/** Everything that users may rely on, as the last build has it: facts under the heading of where they hold. */
export function readSurface(): { sections: Record<string, string[]>; unexported: string[] } {
  const declarations = new Declarations(MODULES.map(({ file }) => file));
  const sections: Record<string, string[]> = {};
  for (const { heading, file, only } of MODULES) (sections[heading] ??= []).push(...declarations.factsOf(file, only));
  return {
    sections: { ...sections, commands: program.commands.flatMap(commandFacts), 'admin routes': routeFacts() },
    unexported: declarations.unexported(),
  };
}

function commandFacts(command: Command): string[] {
  const name = command.name();
  const positions = command.registeredArguments.map(
    ({ required, variadic }, index) =>
      `${name} argument ${index + 1}, ${required ? 'required' : 'optional'}${variadic ? ', repeated' : ''}`,
  );
  const flags = command.options.map(({ flags, defaultValue, mandatory }) => {
    const fallback = defaultValue === undefined ? '' : ` = ${JSON.stringify(defaultValue)}`;
    return `${name} ${flags}${fallback}${mandatory ? ' required' : ''}`;
  });
  return [name, ...positions, ...flags];
}

function routeFacts(): string[] {
  const facts: string[] = [];
  const record = (method: string) => (route: string, guard: unknown) =>
    facts.push(`${method.toUpperCase()} ${route} needs ${guard}`);
  const httpAdmin = new Proxy({}, { get: (_, method: string) => record(method) });
  addAdminRoutes({ httpAdmin, auth: { needsPermission: (name: string) => name } } as unknown as NodeAPI);
  return facts;
}
