import { expect } from 'chai';
import { scenarioPage } from '../../../lib/report/scenario/scenarioPage';
import { parseScenario, readResults, readScenario, simulate } from '../../../lib/sim';
import { notesOf } from '../../../lib/sim/sweep/sweepNotes';
import { useFolder } from '../../support/files';

describe('notes on a scenario', () => {
  const { write } = useFolder();
  const notes = async (source) => notesOf(await parseScenario(source)).join('\n');
  // 200 s in all, and 10 s of warm-up.
  const run = { transactions: 4000, transactionsPerSecond: 20 };
  const hang = (fromMs, toMs?) => ({ faults: [{ kind: 'hang', peer: 'peer0.org1', fromMs, toMs }] });
  const mapped = { organizations: { AMSP: 1, BMSP: 1 }, network: 's1' };
  const rows = { matrix: { Oslo: [1, 2], Rome: [2, 1] } };

  for (const [source, note] of [
    [{ ...run, ...hang(3000, 8000) }, 'ends inside the warm-up, before measuring starts at about 10000 ms'],
    [{ ...run, ...hang(3000, 12000) }, 'lies partly inside the warm-up'],
    [{ ...run, ...hang(300_000) }, 'starts after the last transaction'],
    [{ ...run, sweep: { case: { well: {}, ill: hang(0, 10) } } }, 'With case = ill: A fault ends inside'],
    [{ ...mapped, network: rows, cores: [1, 2] }, 'In network, cores, peers go by their position'],
    [{ ...mapped, faults: [{ kind: 'lag', peer: 2 }] }, 'In faults, peers go by their position'],
    [{ network: rows, clientGroups: { first: [1] } }, 'Clients given by number go by the position'],
    [{ network: { ...rows, clients: [2] } }, 'network.clients picks sites by position'],
    [{ network: rows, clients: 1 }, 'none at Rome'],
    [{ sweep: { case: { busy: { load: 0.9 } }, load: [0.1] } }, 'load is swept, and set by a case too'],
  ]) {
    it(`say "${note}"`, async () => expect(await notes(source)).to.include(note));
  }

  it('are absent where all is plain', async () => {
    for (const source of [{}, mapped, { network: rows }, { ...run, ...hang(0) }, { ...run, ...hang(20_000, 30_000) }]) {
      expect(await notes(source)).to.equal('');
    }
  });

  it('name a file that holds nothing', async () => {
    for (const text of ['', '\uFEFF \n', '# load: 0.9\n---\n']) {
      expect(notesOf(await readScenario(write('empty.yaml', text))).join()).to.include('empty.yaml is empty');
    }
  });

  it('name a byte that cannot be decoded, in any file, and reach saved results and the report', async () => {
    const damaged = (text) => Buffer.from(Buffer.from(text).map((byte) => (byte === 0x3f ? 0xe9 : byte)));
    write('t.csv', damaged('site,Org1\nDüré?,1'));
    const file = write('s.yaml', damaged('transactions: 9\nnetwork: t.csv\nname: <Düré?>\nstrategies: all'));
    const saved = await simulate(await readScenario(file), { workers: 0 });

    expect(saved.notes.join('\n')).to.match(/s\.yaml, line 3: a byte cannot be.*\nt\.csv, line 2: a byte cannot be/);
    expect(await readResults(write('r.json', JSON.stringify(saved)))).to.deep.equal(saved);
    expect(scenarioPage(saved, [])).to.include('t.csv, line 2: a byte cannot be decoded');
  });
});
