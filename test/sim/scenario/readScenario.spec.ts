import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { InputError, parseScenario, readScenario, setupOf } from '../../../lib/sim';
import { refusalOf, useFolder } from '../../support/files';
import { jsonSchema, schemaFile } from './jsonSchema';
import { gml } from './samples';

describe('reading a scenario', () => {
  const { path, write } = useFolder();

  it('takes one item in place of a list where names could stand too', async () => {
    const network = 'organizations: 1\nnetwork: { topology: highwinds, clients: Paris, peers: London }';
    const scenario = await parseScenario(`${network}\nsweep: { load: 0.3 }`);
    expect(scenario.sweep).to.deep.equal({ load: [0.3] });
    expect(scenario.network).to.deep.include({ peers: ['London'] });
  });

  it('says how to write a key that lacks its colon or blank, and where strategies go', async () => {
    for (const text of ['seed: 1\nload:0.5', 'seed: 1\nload = 0.5\ncores: 2']) {
      expect(await refusalOf(parseScenario(text))).to.match(/line 2: .*a colon and then a blank/);
    }
    expect(await refusalOf(parseScenario('sweep: { strategy: [open] }'))).to.include('all of "strategies"');
  });

  it('reads a file’s bytes', async () => {
    expect((await parseScenario(Buffer.from('name: Zürich', 'latin1'))).name).to.equal('Zürich');
  });

  it('lets overrides replace a key in any spelling, its rival, and a sweep over either', async () => {
    const source = 'seed: 2\ntransactionsPerSecond: 5\nsweep: { Transactions_Per_Second: [1, 2], cores: [1, 2] }';
    expect(await parseScenario(source, { overrides: { Seed: '3', load: 0.9 } })).to.deep.equal(
      await parseScenario({ seed: 3, load: 0.9, sweep: { cores: [1, 2] } }),
    );
    expect((await parseScenario(source, { overrides: { sweep: {} } })).sweep).to.deep.equal({});
    expect(await refusalOf(parseScenario(source, { overrides: { lode: 1 } }))).to.include('did you mean "load"');
  });

  it('takes keys, choices and numbers as people write them', async () => {
    const typed = await parseScenario(`
      Organisations: "4"
      peers_per_organization: 2
      LOAD: 0,25
      transactions: 20 000
      jitterMs:
      Arrivals: Square Wave
      computation: {Distribution: LogNormal, CV: "1.5", mean-ms: Mixed}
      strategies: OPEN, Rnd_Half, open
      faults: {Kind: HANG, peer: "2"}`);
    const clean = await parseScenario({
      organizations: 4,
      peersPerOrganization: 2,
      load: 0.25,
      transactions: 20000,
      arrivals: 'square-wave',
      computation: { distribution: 'log-normal', cv: 1.5, meanMs: 'mixed' },
      strategies: ['open', 'rnd-half'],
      faults: [{ kind: 'hang', peer: 2 }],
    });
    expect(typed).to.deep.equal(clean);
  });

  it('reads files beside the scenario, and then needs them no more', async () => {
    write('study/data/net.gml', gml);
    write('study/times.csv', 'a,b\n1.0,10.0\n3.0,30.0');
    const scenario = await readScenario(
      write(
        'study/s.yaml',
        `network: {topology: data\\net.gml, clients: [0], peers: [1, 2]}
computation: {samples: times.csv, column: a}
sweep: {computation.column: [a, b]}`,
      ),
    );
    expect(scenario.files.samples).to.deep.equal({ 'times.csv#a': [1, 3], 'times.csv#b': [10, 30] });
    expect(setupOf(scenario).map.peers).to.deep.equal(['1', '2']);
    expect(await parseScenario(JSON.stringify(scenario), { readFiles: false })).to.deep.equal(scenario);
  });

  it('reads no file when told not to', async () => {
    const network = write('delays.csv', '1,2');
    expect(await refusalOf(parseScenario({ network }))).to.equal('accepted');
    expect(await refusalOf(parseScenario({ network }, { readFiles: false }))).to.include('files cannot be read here');
  });

  it('names the file and line of a fault, in the scenario or in a file that it names', async () => {
    const file = write('s.yaml', 'seed: 1\nnetwork: d.csv');
    const error = await readScenario(file).catch((caught) => caught);
    expect(error).to.be.instanceOf(InputError).and.include({ file, line: 2 });
    expect(error.message).to.include(`${path('d.csv')}: no such file`);
    write('d.csv', '1,2\n3,four');
    expect(await refusalOf(readScenario(file))).to.equal(`${path('d.csv')}, line 2: "four" is not a number`);
  });

  const refusals = {
    'seed: 1\ntransactoins: 5': 'line 2: transactoins: unknown key; did you mean "transactions"?',
    'computation:\n  mean: 5': 'line 2: computation.mean: unknown key; did you mean "meanMs"?',
    'load: 1\nLoad: 2': 'line 2: Load: "load" appears twice',
    'load: fast': 'load: expected a number, not "fast"',
    'load: .inf': 'load: expected a number, not Infinity',
    'load: 0': 'load: must be at least 0.000001, not 0',
    'clients: 2.5': 'clients: expected a whole number, not 2.5',
    'organizations: 2.5': 'organizations: expected a whole number',
    'transactions: 1,500': 'could hold thousands or decimals; write 1500 or 1.500',
    'load: 1\ntransactionsPerSecond: 5': 'line 2: transactionsPerSecond: give this or "load", not both',
    'strategies:\n- open\n- dlsm': 'line 3: strategies[2]: Unknown strategy "dlsm"',
    'strategies: [rnd-hafl]': 'did you mean "rnd-half"?',
    'strategies: []': 'strategies: must not be empty',
    'network: s4': 'network: expected s1, s2, s3 or a file, not "s4"',
    'network: highwinds': 'a topology needs placements',
    'network: {topology: highwinds, clients: [Paris], peers: [Lodnon]}':
      'network.peers[1]: no node has the id or label "Lodnon"; did you mean "London"?',
    'organizations: 3\nnetwork: {matrix: [[1, 2]]}': 'line 2: network.matrix: 2 columns for 3 peers',
    'network:\n  matrix:\n  - [1, 2]\n  - [3]': 'line 4: network.matrix[2]: 1 delays, and the first row has 2',
    'network: {matrix: [[1, -2]]}': 'network.matrix[1][2]: must be at least 0',
    'computation: {distribution: exponental}': 'did you mean "exponential"?',
    'computation: {distribution: bimodal}': 'bimodal needs "cv"',
    'computation: {cv: 2}': 'computation.cv: is fixed for exponential times',
    'computation: {meanMs: [1, 2]}': 'computation.meanMs: 2 values for 8 peers',
    'computation: {samples: [0, 0]}': 'every sample is 0',
    'organizations: {A: [p], B: [p]}': 'two peers are called "p"',
    "policy: AND('Org1MSP.peer', 'BankMSP.peer')": 'can never meet it: too few endorsers of BankMSP',
    'seed: 1\npolicy: AND(': 'line 2: policy: ',
    'faults: [{kind: hang, peer: 9}]': 'faults[1].peer: peers are numbered from 1 to 8, not 9',
    'faults: [{kind: hang}]': 'faults[1].peer: this key is required',
    'faults: [{kind: hang, peer: 1, fromMs: 5, toMs: 5}]': 'must be after fromMs',
    'faults: [{kind: hang, peer: 1, factor: 2}]': 'belong to the kind slow',
    'clientGroups: {a: [9]}': 'clients are numbered from 1 to 8',
    'formatVersion: 2\nnovelty: 1': 'newer than this release reads',
    '- a\n- b': 'a scenario is keys with values',
  };
  for (const [text, message] of Object.entries(refusals)) {
    it(`refuses ${JSON.stringify(text)}`, async () => expect(await refusalOf(parseScenario(text))).to.include(message));
  }

  it('accepts every example', async () => {
    const folder = join(__dirname, '../../../examples/scenarios');
    const files = readdirSync(folder).filter((name) => name.endsWith('.yaml'));
    expect(files).to.include('highwinds.yaml');
    for (const file of files) await readScenario(join(folder, file));
  });

  it('has a JSON Schema that is up to date (npm run schema)', () => {
    expect(JSON.parse(readFileSync(schemaFile, 'utf8'))).to.deep.equal(JSON.parse(JSON.stringify(jsonSchema())));
  });
});
