import { expect } from 'chai';
import { parseScenario, setupOf } from '../../../lib/sim';
import { refusalOf, useFolder } from '../../support/files';

describe('a table of delays', () => {
  const { write } = useFolder();
  async function read(csv, keys = {}, network = {}) {
    const scenario = { organizations: 2, network: { matrix: write('t.csv', csv), ...network }, ...keys };
    const { peers, delayMs, notes, clientSites } = setupOf(await parseScenario(scenario));
    const rows = clientSites.map((site, client) => [site, peers.map((_, peer) => delayMs(client, peer))]);
    return { ...Object.fromEntries(rows), notes };
  }

  const named = (...names) => ({ organizations: { BankMSP: [names[0]], ShopMSP: [names[1]] } });
  for (const [second, first, keys] of [
    ['peer0.org2.example.com', 'peer0.org1.example.com'],
    ['grpcs://peer0.org2.example.com:9051', 'grpcs://peer0.org1.example.com:7051'],
    ['Org 2', 'ORG1'],
    ['org2.example.com', 'org1.example.com'],
    ['org2-peer0', 'org1-peer0'],
    ['rtt_org2_ms', 'Org1MSP (ms)'],
    ['peer0.org2.example.com', 'peer0.org1'],
    ['2', '1'],
    ['Shop', 'Bank', named('a', 'b')],
    ['Paris', 'London', named('bank-london', 'shop-paris')],
    ['peer0.shop', 'peer0.bank', named('peer0.bank.example.com:7051', 'peer0.shop.example.com:7051')],
    ['10.0.1.0:7051', '10.0.0.1:7051', named('10.0.0.1', '10.0.1.0')],
    ['peer0.shop.example.com', 'peer0.bank.example.com', named('peer0', 'till')],
  ]) {
    it(`knows the headings ${first} and ${second}`, async () => {
      expect(await read(`client,${second},${first}\noffice,200,2`, keys)).to.deep.equal({
        office: [2, 200],
        notes: [],
      });
    });
  }

  const regions = { North: { South: 30, West: 80 }, South: { North: 30, South: 0, West: null } };
  for (const [shape, text] of Object.entries({
    'an empty diagonal': 'Source,North,South,West\nNorth,,30,80\nSouth,30,,60\nWest,80,60,',
    'dashes, and a gap that is not used': 'Source,North,South,West\nNorth,-,30,80\nSouth,30,—,N/A\nWest,80,,-',
    'only the other direction': 'Source,North,South,West\nNorth,0,30,\nSouth,30,0,60\nWest,80,60,0',
    'Markdown emphasis':
      '| ms | *North* | `South` | __West__ |\n| --- | :-: | :-: | :-: |\n| **North** | 0 | **30** | 80 |',
    JSON: JSON.stringify(regions),
    'JSON inside other keys': JSON.stringify({ metadata: { unit: 'ms' }, data: regions }, null, 2).replace(
      '80',
      '"80 ms"',
    ),
  })) {
    it(`reads a table between sites with ${shape}`, async () => {
      const sites = { clients: ['North'], peers: ['North', 'South', 'West'] };
      expect((await read(text, { organizations: 3 }, sites)).North).to.deep.equal([0, 30, 80]);
    });
  }

  it('takes a host in another letter case for the same one', async () => {
    const pings = await read('from,to,rtt\nAPP,Org1,2\napp,org1,6\napp,Org2,80');
    expect(pings).to.deep.equal({ app: [2, 40], notes: [] });
  });

  for (const [slip, text, problem] of [
    ['a lost first ping', 'from,to,rtt\napp,Org1,\napp,Org2,8', /no time from "app" to "Org1"; line 2 of .* lacks it$/],
    ['N/A', 'from,to,rtt\napp,Org1,2\n\napp,Org2,N/A', /no time from "app" to "Org2"; line 4 of .* lacks it$/],
    ['a gap', 'site,Org1,Org2\nLima,1,2\nOslo,,3', /no time from "Oslo" to "Org1"; line 3 of .* lacks it$/],
    ['a misspelt site', 'from,to,rtt\noffice,Org1,2\nofice,Org2,3\noffice,Org3,4', /line 3 of .* names "ofice"$/],
    ['a misspelt peer', 'from,to,rtt\napp,Org1MSP,2\napp,Org2MSP,3\napp,Ogr3MSP,4', /line 4 of .* names "Ogr3MSP"$/],
    ['text in JSON', '{"app": {\n"Org1": 2,\n"Org2": "slow"}}', /line 3: "slow" is not a time$/],
    ['two tables in JSON', '{"p50": {"a": {"b": 1}},\n"p99": {"a": {"b": 2}}}', /line 2: a second table/],
  ]) {
    it(`names the row with ${slip}`, async () => {
      expect(await refusalOf(read(text, { organizations: slip.includes('misspelt') ? 3 : 2 }))).to.match(problem);
    });
  }

  it('tells Org1 from Org10', async () => {
    const { office } = await read('site,org10.net,org1.net\noffice,9,1', { organizations: ['Org1MSP', 'Org10MSP'] });
    expect(office).to.deep.equal([1, 9]);
  });

  it('keeps a header that lacks its corner, or a heading for remarks', async () => {
    expect((await read('Org2,Org1\noffice,200,2')).office).to.deep.equal([2, 200]);
    expect((await read('site,Org2,Org1,\noffice,200,2,at noon')).office).to.deep.equal([2, 200]);
  });

  it('says which headings it takes by position', async () => {
    const { office, notes } = await read('site,peer0,b\noffice,200,2');
    expect(office).to.deep.equal([200, 2]);
    expect(notes.join()).to.include('by position: "peer0" for peer0.org1, "b" for peer0.org2');

    const partly = await read('site,other,Org1\noffice,200,2');
    expect(partly.office).to.deep.equal([2, 200]);
    expect(partly.notes.join()).to.include('by position: "other" for peer0.org2.');
  });

  describe('with a row for each pair', () => {
    for (const [form, csv] of Object.entries({
      'from,to,rtt': 'from,to,rtt\noffice,Org2,200\noffice,Org1,2',
      'columns in any order': 'RTT (ms);Target;Source\n200,0;Org2;office\n2,0;Org1;office',
      'a summary of pings':
        'src,dst,sent,loss,rtt_min,rtt_avg,rtt_max\noffice,Org1,9,0,1,2,3\noffice,Org2,9,0,100,200,300',
      'single pings, some lost':
        'time,from,to,rtt\n1,office,Org1,1\n2,office,Org1,\n3,office,Org1,3\n4,office,Org2,timeout\n5,office,Org2,200 ms',
      seconds: 'from,to,rtt_s\noffice,Org2,0.2\noffice,Org1,0.002',
    })) {
      it(`reads ${form}`, async () => expect(await read(csv)).to.deep.equal({ office: [1, 100], notes: [] }));
    }

    it('does not take an address for thousands', async () => {
      const csv = 'from,to,rtt\n192.168.100.200,Org1,2.500\n192.168.100.200,Org2,200';
      expect((await read(csv))['192.168.100.200']).to.deep.equal([1.25, 100]);
    });

    it('lets one direction stand for the other', async () => {
      const csv = 'from,to,rtt\nOslo,Rome,40\nOslo,Lima,200\nRome,Lima,180';
      const sites = await read(csv, {}, { peers: { Org1MSP: 'Oslo', Org2MSP: 'Rome' } });
      expect(sites).to.deep.equal({ Lima: [100, 90], Oslo: [0, 20], Rome: [20, 0], notes: [] });
    });

    it('asks whether times without a telling heading are round trips', async () => {
      const csv = 'office,Org2,200\noffice,Org1,2';
      expect((await read(csv)).notes.join()).to.include('taken as one way');
      expect(await read(csv, {}, { roundTrip: true })).to.deep.equal({ office: [1, 100], notes: [] });
    });

    it('refuses a missing pair only if it is needed', async () => {
      const csv = 'from,to,rtt\na,Org1,2\na,Org2,4\nb,Org1,6';
      expect(await refusalOf(read(csv))).to.include('has no time from "b" to "Org2"');
      expect((await read(csv, {}, { clients: ['a'] })).a).to.deep.equal([1, 2]);
    });
  });
});
