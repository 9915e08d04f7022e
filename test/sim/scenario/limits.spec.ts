import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'chai';
import { useFolder } from '../../support/files';

const MiB = 2 ** 20;
const times = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join('');
const aliases = times(30, (level) => `a${level + 1}: &a${level + 1} [*a${level}, *a${level}]\n`);
const placed = 'network: {topology: data, clients: [0], peers: [0]}';

/** What the refusal says, the scenario, and the file `data` beside it. */
const cases: [string, string, string?][] = [
  ['limit of 8 MiB', '#'.repeat(8 * MiB + 1)],
  ['limit of 100 levels', '['.repeat(MiB)],
  ['limit of 100 levels', '- '.repeat(MiB)],
  ['aliases expand to more than', `a0: &a0 [1]\n${aliases}`],
  ['aliases expand to more than', `a: [&a ${'x'.repeat(MiB)}, ${'*a,'.repeat(1000)}]`],
  ['limit of 400000 YAML or JSON tokens', `[${'1,'.repeat(3 * MiB)}]`],
  ['the limit is 1000000', `policy: "${'A'.repeat(2 * MiB)}"`],
  ['policy: ', `policy: ${'AND('.repeat(100_000)}`],
  ['transactions: the limit is 10000000', 'transactions: 1e12'],
  ['clients: the limit is 100000', 'clients: 1e9'],
  ['1048576 peers in all', 'organizations: 1024\npeersPerOrganization: 1024'],
  ['clients times peers', 'organizations: 1000\nclients: 100000'],
  ['requests in one run', 'load: 0.000001\nbackgroundLoad: 0.5'],
  ['limit of 10000 runs', 'sweep: {load: {from: 1, to: 1e300, step: 1e-300}}'],
  ['limit of 10000 runs', 'sweep: {seed: {from: 1, to: 1000}, clients: {from: 1, to: 1000}}'],
  ['runs times peers', 'organizations: 1000\nsweep: {seed: {from: 1, to: 1000}}'],
  ['limit of 1000000 cells', 'computation: {samples: data}', '1\n'.repeat(4 * MiB)],
  ['limit of 100 levels', placed, 'a ['.repeat(MiB)],
  ['limit of 10000 nodes', placed, `graph [${times(400_000, (id) => `node [ id ${id} ]`)}]`],
  ['cannot be read as XML', placed, '<a>'.repeat(1000) + '</a>'.repeat(1000)],
  ['limit of 400000 XML tags', placed, `<graphml><graph>${'<node/>'.repeat(MiB)}</graph></graphml>`],
];

describe('input past the limits', () => {
  const { write } = useFolder();

  it('is refused within a heap of 256 MiB', () => {
    const files = cases.map(([, scenario, data = ''], index) => {
      write(`${index}/data`, data);
      return write(`${index}/scenario.yaml`, scenario);
    });
    const script = `(async () => {
      const { readScenario } = require(${JSON.stringify(join(__dirname, '../../../dist/lib/sim'))});
      for (const file of process.argv.slice(1)) {
        console.log(await readScenario(file).then(() => 'accepted', (error) => error.name + ' ' + error.message));
      }
    })()`;
    const output = execFileSync(process.execPath, ['--max-old-space-size=256', '-e', script, ...files], {
      encoding: 'utf8',
    });
    const lines = output.split('\n');
    cases.forEach(([refusal], index) =>
      expect(lines[index])
        .to.match(/^InputError /)
        .and.include(refusal),
    );
  });
});
