import { expect } from 'chai';
import { quotient } from '../../lib/report/paper/claims/estimate';
import { about, LOWER } from '../../lib/report/paper/claims/expectation';
import { judgeClaims } from '../../lib/report/paper/claims/judge';
import { weigh } from '../../lib/report/paper/claims/weigh';
import { Evidence } from '../../lib/report/paper/evidence';
import { inventedPaperResults } from './support';

describe('a verdict', () => {
  const ratio = { name: 'A ÷ B', unit: '×' };
  const weighed = (...values: number[]) =>
    weigh(
      ratio,
      values.map((value) => ({ value, margin: 0.05, label: `at ${value}` })),
      LOWER,
    );

  for (const [verdict, values] of [
    ['agrees', [0.5, 0.9]],
    ['agrees', [0.5, 1.02]],
    ['too close to call', [0.5, 0.98, 1.02]],
    ['too close to call', [NaN]],
    ['partly', [0.5, 0.6, 1.1]],
    ['differs', [1.1, 1.02]],
    ['differs', [Infinity]],
  ] as const) {
    it(`on "below 1" is "${verdict}" for ${values.join(', ')} ± 0.05`, () => {
      expect(weighed(...values).verdict).to.equal(verdict);
    });
  }

  it('names the case that is furthest off', () => {
    expect(weighed(0.5, 1.5, 1.1, 1)).to.deep.equal({
      paper: 'lower',
      test: 'A ÷ B: below 1×',
      ours: '0.500 to 1.50×',
      detail: 'Holds in 1 of 4 cases, fails in 2, 1 within noise. Furthest: 1.50 ± 0.05× (at 1.5).',
      verdict: 'partly',
    });
  });

  it("says how far we are from the paper's number", () => {
    expect(weigh({ name: 'Mean', unit: ' ms' }, [{ value: 1.86, margin: 0.02 }], about(1.2, ' ms'))).to.include({
      ours: '1.86 ± 0.02 ms',
      detail: '55% above the paper’s.',
      verdict: 'differs',
    });
  });

  it('counts the errors of both sides of a ratio', () => {
    const { value, margin } = quotient({ value: 100, margin: 3 }, { value: 50, margin: 2 });
    expect(value).to.equal(2);
    expect(margin).to.be.closeTo(0.1, 1e-12);
  });
});

describe("the paper's claims", () => {
  const judged = async (change?) => judgeClaims(new Evidence(await inventedPaperResults(change)));
  const find = (claims, start: string) => claims.find(({ says }) => says.startsWith(start));
  const UP_TO_70 = 'OPEN cuts latency against DSLM, the earlier';
  let claims;
  before(async () => (claims = await judged()));

  it('each stand once, with a figure of ours', () => {
    expect(new Set(claims.map(({ topic, says }) => `${topic}: ${says}`)).size).to.equal(claims.length);
    expect(JSON.stringify(claims)).not.to.match(/NaN|undefined|Infinity|no steady figure/);
  });

  it('follow the results', async () => {
    expect(find(claims, UP_TO_70)).to.include({ ours: 'up to 70.0 ± 0.42%', verdict: 'agrees' });
    expect(find(claims, 'S1: OPEN.')).to.include({ paper: '2.9 ms', ours: '3.00 ± 0.03 ms', verdict: 'agrees' });
    expect(find(claims, 'The closed form gives the latency of k')).to.include({ ours: '1.00×', verdict: 'agrees' });

    const faster = await judged(({ strategy }) => (strategy === 'open' ? { meanMs: 1 } : {}));
    expect(find(faster, UP_TO_70).verdict).to.equal('agrees');

    const slower = await judged(({ strategy }) => (strategy === 'open' ? { meanMs: 12 } : {}));
    expect(find(slower, UP_TO_70).verdict).to.equal('differs');
    expect(find(slower, 'S1: OPEN.').verdict).to.equal('differs');
    expect(find(slower, 'OPEN is ahead of DSLM')).to.include({ ours: '1.20×', verdict: 'differs' });
  });

  it('take far clients from their own group', async () => {
    const farOff = await judged(({ groups }) => ({
      groups: groups.far ? { ...groups, far: { ...groups.far, meanMs: 24 } } : {},
    }));
    expect(find(farOff, 'S3, far clients: OPEN').ours).to.match(/^24.0 /);
    expect(find(farOff, 'S3, centred clients: OPEN').ours).to.match(/^3.00 /);
  });

  it('take no latency from an overloaded run', async () => {
    const at =
      (name: string, load: number) =>
      ({ strategy, parameters }) =>
        strategy === name && parameters.load === load;
    const overloaded = await judged((run) =>
      at('open', 0.3)(run) || at('dslm', 0.4)(run) ? { overloaded: true, meanMs: 0.1 } : {},
    );
    expect(find(overloaded, UP_TO_70).ours).to.equal(find(claims, UP_TO_70).ours);
    expect(find(overloaded, 'OPEN is ahead of DSLM')).to.include({ ours: '0.300×, or overloaded', verdict: 'partly' });
  });

  it('find what arithmetic alone settles', () => {
    expect(find(claims, 'At load 0.5, asking half')).to.include({ ours: '33.3%', verdict: 'differs' });
    expect(find(claims, 'At load 0.5, that cost')).to.include({ ours: '1.04 to 8.33%', verdict: 'agrees' });
    expect(find(claims, 'On real peers, the drop')).to.include({ paper: '22%', ours: '18.3%' });
    expect(find(claims, 'Any policy').ours).to.equal('not always');
  });

  it('cannot be about runs that no experiment has', async () => {
    const evidence = new Evidence(await inventedPaperResults());
    expect(() => evidence.where({ experiment: 'load', load: 0.95 })).to.throw('No experiment has a run');
    expect(() => evidence.one({ experiment: 'load', load: 0.9 })).to.throw('Several runs');
  });
});
