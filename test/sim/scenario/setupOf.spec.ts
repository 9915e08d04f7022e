import { expect } from 'chai';
import { mean, standardDeviation } from 'simple-statistics';
import { formatPolicy, seededRandom } from '../../../lib';
import { parseScenario, setupOf } from '../../../lib/sim';
import { useFolder } from '../../support/files';

const setup = async (source, options?) => setupOf(await parseScenario(source, options));
const delaysOf = ({ peers, delayMs }, client = 0) => peers.map((_, peer) => delayMs(client, peer));

describe('setupOf', () => {
  it("defaults to the paper's eight clients and eight peers in S2", async () => {
    const defaults = await setup('');
    expect(defaults).to.deep.include({
      seed: 1,
      transactions: 100000,
      warmUp: 0.05,
      clients: 8,
      load: 0.5,
      faults: [],
    });
    expect(defaults.arrivals).to.deep.equal({ perMs: 0.05 });
    expect(defaults.peers[7]).to.include({
      id: 'peer0.org8',
      mspId: 'Org8MSP',
      cores: 1,
      meanMs: 10,
      backgroundPerMs: 0,
    });
    expect(defaults.policy).to.include({ n: 1 });
    expect(delaysOf(defaults, 5)).to.deep.equal([1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5]);
  });

  it('converts between load and a rate, by the mean over all peers', async () => {
    const computation = { meanMs: [10, 30] };
    expect((await setup({ organizations: 2, computation, load: 0.4 })).arrivals.perMs).to.equal(0.02);
    expect((await setup({ organizations: 2, computation, transactionsPerSecond: 20 })).load).to.equal(0.4);
  });

  it("gives a square wave the paper's period, and the load while it is on", async () => {
    const { arrivals } = await setup({ arrivals: 'square-wave' });
    expect(arrivals).to.deep.equal({ perMs: 0.05, squareWave: { periodMs: 1200, duty: 0.5 } });
  });

  it('lets a named peer differ from the rest', async () => {
    const { peers, policy } = await setup({
      organizations: { BankMSP: 1, ShopMSP: ['till', { name: 'big', cores: 8, computation: { samples: [2, 6] } }] },
      policy: "AND('BankMSP.peer', 'ShopMSP.peer')",
      cores: 2,
      backgroundLoad: 0.5,
    });
    expect(peers.map(({ id, cores, meanMs, backgroundPerMs }) => [id, cores, meanMs, backgroundPerMs])).to.deep.equal([
      ['peer0.bank', 2, 10, 0.1],
      ['till', 2, 10, 0.1],
      ['big', 8, 4, 1],
    ]);
    expect(formatPolicy(policy)).to.include('ShopMSP.peer');
  });

  it('aims a fault by number, name or organisation', async () => {
    const faults = [3, 'PEER1.org1', 'Org8MSP'].map((peer) => ({ kind: 'lag', peer }));
    const aimed = await setup({ peersPerOrganization: 2, faults });
    expect(aimed.faults.map(({ peer }) => peer)).to.deep.equal([
      'peer0.org2',
      'peer1.org1',
      'peer0.org8',
      'peer1.org8',
    ]);
  });
});

describe('networks', () => {
  const { path, write } = useFolder();

  it('S1 has no delay, and S2 grows with the peers', async () => {
    expect(delaysOf(await setup({ network: 'S1', organizations: 2 }))).to.deep.equal([0, 0]);
    expect(delaysOf(await setup({ peersPerOrganization: 8 })).at(-1)).to.equal(64.5);
  });

  it('S3 deals further clients and peers out to the same cities', async () => {
    const s3 = await setup({ network: 's3', clients: 10, organizations: 9 });
    expect(s3.delayMs(4, 3), 'New York to Chicago').to.be.closeTo(5.7332, 1e-4);
    expect(s3.delayMs(7, 0), 'Frankfurt to Sao Paulo').to.be.closeTo(77.4348, 1e-4);
    expect(s3.delayMs(9, 8)).to.equal(s3.delayMs(1, 0));
    expect(s3.clientGroups.far).to.have.members([0, 6, 7, 8]);
    expect(s3.clientGroups.centred).to.have.members([1, 2, 3, 4, 5, 9]);
  });

  it('a matrix gives the number of clients and peers', async () => {
    const own = await setup(
      'network: {matrix: {a: [2, 4, 6], b: [8, 10, 12]}, roundTrip: yes}\nclientGroups: {g: [B]}',
    );
    expect([own.clients, own.clientGroups]).to.deep.equal([2, { g: [1] }]);
    expect(delaysOf(own, 1)).to.deep.equal([4, 5, 6]);
  });

  it('columns go to peers by name, or to organisations in order', async () => {
    write('named.csv', ',b,AMSP,A 2\nx,1,2,3');
    const organizations = { AMSP: ['a1', 'a2'], BMSP: ['b'] };
    expect(delaysOf(await setup({ organizations, network: 'named.csv' }, { directory: path() }))).to.deep.equal([
      2, 3, 1,
    ]);
    expect(delaysOf(await setup({ organizations, network: { matrix: [[7, 9]] } }))).to.deep.equal([7, 7, 9]);
  });

  it("placements pick from a table of sites, a peer's own over its organisation's", async () => {
    const network = { matrix: write('sites.csv', ',x,y\nx,0,5\ny,6,0'), clients: ['y'], peers: { a2: 'y', AMSP: 'x' } };
    expect(delaysOf(await setup({ organizations: { AMSP: ['a1', 'a2'] }, network }))).to.deep.equal([6, 0]);
  });
});

describe('computation times', () => {
  const drawn = async (computation, count = 200_000) => {
    const { peers } = await setup({ computation });
    return Array.from({ length: count }, peers[0].computation(seededRandom(7)));
  };

  for (const [computation, cv] of [
    [{ distribution: 'exponential' }, 1],
    [{ distribution: 'constant' }, 0],
    [{ distribution: 'bimodal', cv: 2 }, 2],
    [{ distribution: 'bimodal', cv: 6 }, 6],
    [{ distribution: 'bimodal-exponential', cv: 1 }, Math.sqrt(3)],
    [{ distribution: 'log-normal', cv: 1 }, 1],
    [{ samples: [1, 3] }, 0.5],
  ]) {
    it(`${JSON.stringify(computation)} has its mean and spread`, async () => {
      const times = await drawn({ ...computation, meanMs: 20 });
      expect(mean(times)).to.be.closeTo(20, 0.7);
      expect(standardDeviation(times) / mean(times)).to.be.closeTo(cv, 0.03 * cv);
    });
  }

  it("bimodal has the modes of the paper's table", async () => {
    for (const [cv, short, long] of [
      [0, 10, 10],
      [0.5, 5.9, 16.1],
      [1, 4.2, 27.3],
      [2, 3.4, 70],
      [5, 2.85, 360],
    ]) {
      const times = await drawn({ distribution: 'bimodal', cv }, 1000);
      expect(Math.min(...times)).to.be.closeTo(short, 0.07);
      expect(Math.max(...times)).to.be.closeTo(long, 0.07);
    }
  });

  it("mixed is the paper's eight means, and averages 10 ms over any number of peers", async () => {
    const meansOf = async (organizations) =>
      (await setup({ organizations, computation: { meanMs: 'mixed' } })).peers.map(({ meanMs }) => meanMs);
    expect(await meansOf(8)).to.deep.equal([2, 4, 6, 8, 12, 14, 16, 18]);
    for (const peers of [1, 3, 10, 64]) expect(mean(await meansOf(peers))).to.be.closeTo(10, 1e-9);
  });
});
