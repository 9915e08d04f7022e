import { expect } from 'chai';
import fc from 'fast-check';
import { scenarioPage } from '../../../lib/report/scenario/scenarioPage';
import { parseScenario, setupOf, simulate } from '../../../lib/sim';
import { refusalOf, useFolder } from '../../support/files';

const SITES = ['Nairobi', 'Hamburg', 'Boston'];
const ORGANIZATIONS = { FarmMSP: ['farm-a', 'farm-b'], MillMSP: ['mill-a'], ShopMSP: ['shop-a', 'shop-b'] };
const PEERS = Object.values(ORGANIZATIONS).flat();

describe('the order of what has a name', () => {
  const { write } = useFolder();

  it('changes no result', async () => {
    const study = fc.record({
      // Few values, so that ties are common.
      pings: fc.array(fc.constantFrom(2, 9, 90), { minLength: 15, maxLength: 15 }),
      clients: fc.integer({ min: 1, max: 8 }),
      policy: fc.constantFrom('ANY Endorsement', 'MAJORITY Endorsement'),
      homeMustEndorse: fc.boolean(),
      form: fc.constantFrom('table', 'pairs', 'inline', 'sites'),
    });

    async function figures({ pings, form, ...keys }, draws) {
      const mix = (items) =>
        items
          .map((item) => [draws.next().value, item])
          .sort(([a], [b]) => a - b)
          .map(([, item]) => item);
      const mixKeys = (record) => Object.fromEntries(mix(Object.entries(record)));
      const ping = (site, peer) => pings[5 * SITES.indexOf(site) + PEERS.indexOf(peer)];
      const columns = mix(PEERS);
      const rows = mix(SITES).map((site) => [site, ...columns.map((peer) => ping(site, peer))]);
      const pairs = mix(SITES.flatMap((site) => PEERS.map((peer) => [site, peer, ping(site, peer)])));
      const table = write('table.csv', [['site', ...columns], ...rows].join('\n'));
      const networks = {
        table,
        pairs: write('pairs.csv', ['from,to,rtt', ...pairs].join('\n')),
        inline: { columns, matrix: Object.fromEntries(rows.map(([site, ...delays]) => [site, delays])) },
        sites: {
          matrix: table,
          peers: mixKeys({ FarmMSP: 'farm-a', MillMSP: 'farm-b', 'mill-a': 'mill-a', ShopMSP: 'shop-b' }),
        },
      };
      const own = (name) => ({ name, computation: { samples: mix([1.1, 4.3, 2.7 * PEERS.indexOf(name)]) } });
      const scenario = mixKeys({
        ...keys,
        organizations: mixKeys(
          Object.fromEntries(Object.entries(ORGANIZATIONS).map(([mspId, names]) => [mspId, mix(names).map(own)])),
        ),
        network: networks[form],
        clientGroups: mixKeys({ south: ['Nairobi'], north: mix(['Boston', 'Hamburg']) }),
        transactions: 60,
        jitterMs: 1,
        backgroundLoad: 0.1,
        faults: [{ kind: 'slow', peer: 'ShopMSP' }],
        strategies: ['gateway', 'open', 'adaptive'],
        sweep: mixKeys({ load: [0.1], case: { quiet: { load: 0.05 } } }),
      });
      const { results } = await simulate(await parseScenario(scenario), { workers: 0 });
      return results.map((result) => ({
        ...result,
        peers: Object.fromEntries(result.peers.map((peer) => [peer.id, peer])),
      }));
    }

    await fc.assert(
      fc.asyncProperty(study, fc.infiniteStream(fc.noBias(fc.nat())), async (keys, draws) => {
        expect(await figures(keys, draws)).to.deep.equal(await figures(keys, draws));
      }),
      { seed: 1, numRuns: 30 },
    );
  });
});

describe("a client's organisation", () => {
  const network = { columns: PEERS, matrix: { Nairobi: [6, 2, 150, 230, 236], Boston: [230, 236, 88, 1, 9] } };
  const setup = async (keys) => setupOf(await parseScenario({ organizations: ORGANIZATIONS, network, ...keys }));
  const gateways = async (keys) => (await setup(keys)).gateways;

  it('is that of its nearest peer, which is its gateway', async () => {
    expect(await gateways({})).to.deep.equal(['farm-b', 'shop-a']);
  });

  it('is the one that its site is named after', async () => {
    const named = { columns: PEERS, matrix: { 'Shop HQ': [1, 1, 1, 9, 8] } };
    expect(await gateways({ network: named })).to.deep.equal(['shop-b']);
  });

  it('is what the scenario says, for all, by site or by number', async () => {
    expect(await gateways({ clientOrganizations: 'FarmMSP' })).to.deep.equal(['farm-b', 'farm-a']);
    const clientOrganizations = { 4: 'shop-b', boston: 'MillMSP' };
    expect(await gateways({ clients: 4, clientOrganizations })).to.deep.equal(['farm-b', 'mill-a', 'farm-b', 'shop-b']);
    expect(await refusalOf(setup({ clientOrganizations: { Bostn: 'MillMSP' } }))).to.include('did you mean "Boston"');
    expect(await refusalOf(setup({ clientOrganizations: 'MilMSP' }))).to.include('did you mean "MillMSP"');
  });

  it('is shown in the report', async () => {
    const scenario = await parseScenario({ organizations: ORGANIZATIONS, network, transactions: 9, strategies: 'all' });
    const page = scenarioPage(await simulate(scenario, { workers: 0 }), []);
    expect(page).to.include('<td>Boston</td><td>ShopMSP</td><td>shop-a</td>');
  });

  for (const preset of ['s1', 's2', 's3']) {
    it(`goes in turn in ${preset}`, async () => {
      expect(await gateways({ network: preset, clients: 4 })).to.deep.equal(['farm-a', 'mill-a', 'shop-a', 'farm-a']);
    });
  }

  describe('with homeMustEndorse', () => {
    async function run(keys) {
      const scenario = await parseScenario({
        ...{ organizations: ORGANIZATIONS, network, clientOrganizations: 'MillMSP', transactions: 300, load: 0.1 },
        ...{ computation: { distribution: 'constant' }, strategies: ['all'], ...keys },
      });
      const [{ peers, ...figures }] = (await simulate(scenario, { workers: 0 })).results;
      return { ...figures, homeShare: peers[2].usedShare };
    }

    it('takes part in every result', async () => {
      expect(await run({})).to.include({ homeShare: 0 });
      expect(await run({ homeMustEndorse: true })).to.include({ homeShare: 1, failed: 0 });
    });

    it('is excused when none of its peers answers', async () => {
      const faults = [{ kind: 'crash', peer: 'MillMSP' }];
      expect(await run({ homeMustEndorse: true, faults })).to.include({ homeShare: 0, failed: 0 });
    });

    it("adds the client's own time to every latency", async () => {
      expect((await run({ overheadMs: 3 })).p50Ms - (await run({})).p50Ms).to.be.closeTo(3, 1e-9);
    });
  });
});
