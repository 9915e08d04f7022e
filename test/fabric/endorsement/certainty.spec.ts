import { status } from '@grpc/grpc-js';
import { gateway } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { firstValueFrom, of } from 'rxjs';
import { all, endorse as endorseOperator } from '../../../lib';
import { signProposal } from '../../../lib/fabric';
import { distinct, eventually, failureOf, gate, type Session, times, useLab } from '../support/lab';

const ANY = "OR('Org1MSP.peer', 'Org2MSP.peer', 'Org3MSP.peer', 'Org4MSP.peer')";
const HOME = ['peer0.org1', 'peer1.org1'];
const collections = { solo: { members: ['Org1MSP'] }, theirs: { members: ['Org3MSP'] } };

const reasonsOf = ({ events }: Session) =>
  events.flatMap((event) => (event.type === 'completed' ? (event.handedOver?.reason ?? 'ours') : []));

describe('the Fabric client, when home gives no endorsement', () => {
  const lab = useLab({
    tls: false,
    organizations: 4,
    chaincodes: { plain: { policy: ANY }, secretive: { policy: ANY, collections } },
  });
  beforeEach(() => (lab.network.hasGateway = true));
  const targets = () =>
    lab.network.calls
      .filter(({ method }) => method === 'Evaluate')
      .map(({ request }) => gateway.EvaluateRequest.deserializeBinary(request).getTargetOrganizationsList());
  const crashed = () => distinct(lab.network.peers.flatMap(({ behaviour, mspId }) => (behaviour.broken ? mspId : [])));

  it('takes a thrown error for a rejection, and gives it as the Gateway does', async () => {
    const session = await lab.ready({ strategy: 'all' });
    lab.network.behave({ thrown: 'Org1 refuses' }, ...HOME);
    const { code, details } = await failureOf(session.endorse('plain noop'));
    expect([code, details.map(({ mspId }) => mspId)]).to.eql([status.ABORTED, ['Org1MSP', 'Org1MSP']]);
    expect(details[0].message).to.equal('error in simulation: transaction returned with failure: Org1 refuses');
    await failureOf(session.evaluate('plain noop'));
    expect(reasonsOf(session)).to.eql(['ours', 'turned-away']);
  });

  for (const [trouble, behaviour] of Object.entries({
    'cannot start the chaincode': { broken: true },
    'is behind an ingress that answers 503': { turnsAway: { code: status.UNAVAILABLE, details: 'HTTP status 503' } },
    'is behind an ingress that denies it': { turnsAway: { code: status.PERMISSION_DENIED, details: 'RBAC' } },
  })) {
    it(`leaves the call to the Gateway, and not to others, when home ${trouble}`, async () => {
      const session = await lab.ready({ strategy: 'all' });
      lab.network.behave(behaviour, ...HOME);
      const ends = await Promise.allSettled([session.endorse('plain whoami'), session.evaluate('plain whoami')]);
      expect(reasonsOf(session)).to.have.length(2).and.not.include('ours');
      expect(JSON.stringify(ends)).to.not.match(/"(result|value)":"Org[234]MSP"/);
    });
  }

  it('leaves the call to the Gateway when home has peers, but none with the chaincode', async () => {
    HOME.forEach((name) => (lab.network.peer(name).lacks = ['plain']));
    const session = await lab.ready();
    await Promise.all([session.endorse('plain noop'), session.evaluate('plain noop')].map(failureOf));
    expect([reasonsOf(session), lab.network.executions]).to.eql([['no-plan', 'no-plan'], []]);
  });

  it('turns to a seed of home that discovery does not list before it lets others stand in', async () => {
    lab.network.peer(HOME[1]).listed = false;
    const session = await lab.ready({ seeds: HOME, strategy: 'all' });
    lab.network.peer(HOME[0]).kill();
    expect(await session.evaluate('plain whoami')).to.equal('Org1MSP');
  });

  it('keeps a query that may be private at home when it hands it over', async () => {
    const { evaluate } = await lab.ready();
    lab.network.behave({ broken: true }, ...HOME);
    await failureOf(evaluate('plain noop'));
    await failureOf(evaluate('secretive listPrivate solo'));
    expect(targets()).to.eql([[], ['Org1MSP']]);
  });

  it("waits for a collection's only members while they pause", async () => {
    const { commit } = await lab.ready();
    ['peer0.org3', 'peer1.org3'].forEach((name) => lab.network.peer(name).freeze());
    lab.clock.schedule(() => void lab.network.heal(), 2500);
    await commit('secretive putPrivateArg theirs key value');
  });

  for (const call of ['endorse', 'evaluate'] as const) {
    it(`takes a proposal that ends its chaincode to no other organisation, to ${call}`, async () => {
      const session = await lab.ready({ strategy: 'rnd-1' });
      expect((await failureOf(session[call]('plain crash'))).code).to.equal(status.ABORTED);
      expect([crashed(), reasonsOf(session)]).to.eql([['Org1MSP'], ['ours']]);
    });

    it(`takes it to no further organisation while home is down, to ${call}`, async () => {
      const session = await lab.ready({ strategy: 'rnd-1' });
      HOME.forEach((name) => lab.network.peer(name).kill());
      await failureOf(session[call]('plain crash'));
      expect(crashed()).to.have.length(1);
    });
  }

  const peersOf = (organization: number) => [`peer0.org${organization}`, `peer1.org${organization}`];

  for (const struck of [
    [1, 2],
    [2, 3],
    [1, 2, 3],
  ]) {
    for (const delayMs of [0, 100]) {
      it(`endorses although one chaincode ends in each of organisations ${struck}, with home ${delayMs} ms slow`, async () => {
        lab.network.define('plain', { policy: "AND('Org1MSP.peer', 'Org2MSP.peer', 'Org3MSP.peer')" });
        const session = await lab.ready({ strategy: 'rnd-1' });
        await session.endorse('plain noop');
        for (const organization of [1, 2, 3]) {
          let runs = 0;
          const crashes = () => struck.includes(organization) && runs++ === 0;
          lab.network.behave({ crashes, delayMs: organization === 1 ? delayMs : 0 }, ...peersOf(organization));
        }
        await session.endorse('plain noop');
        expect([crashed(), reasonsOf(session)]).to.eql([struck.map((each) => `Org${each}MSP`), ['ours', 'ours']]);
      });
    }
  }

  it('takes a proposal that only home survives to no third organisation', async () => {
    lab.network.define('plain', { policy: "AND('Org1MSP.peer', OR('Org2MSP.peer', 'Org3MSP.peer', 'Org4MSP.peer'))" });
    const session = await lab.ready({ strategy: 'rnd-1' });
    await session.endorse('plain noop');
    lab.network.behave({ crashes: () => true }, ...[2, 3, 4].flatMap(peersOf));
    expect((await failureOf(session.endorse('plain noop'))).code).to.equal(status.ABORTED);
    expect(crashed()).to.have.length(2);
  });

  it('hedges a proposal that no peer has survived only at home', async () => {
    const { endorse } = await lab.ready({ strategy: 'adaptive-1' });
    await times(20, () => endorse('plain noop'));
    lab.network.define('plain', {});
    await lab.clock.sleep(2000);
    await times(20, () => endorse('plain noop'));
    lab.network.behave({ delayMs: 3000 });
    const from = lab.network.executions.length;
    const endorsed = endorse('plain noop');
    await lab.clock.sleep(2900);
    expect(lab.network.executions.slice(from).filter(({ mspId }) => mspId !== 'Org1MSP')).to.have.length(2);
    await endorsed;
  });

  it('has the Gateway run that function from then on, which starts at home', async () => {
    const session = await lab.ready({ strategy: 'all' });
    await failureOf(session.endorse('plain crash'));
    await lab.network.heal();
    await failureOf(session.endorse('plain crash'));
    expect([crashed(), reasonsOf(session)]).to.eql([['Org1MSP'], ['ours', 'turned-away']]);
  });

  it("does not have the Gateway end the chaincode of home's only peer again, and tells of the crash", async () => {
    lab.network.peer(HOME[1]).listed = false;
    const session = await lab.ready();
    for (const call of [session.evaluate, session.endorse]) {
      await lab.network.heal();
      expect((await failureOf(call('plain crash'))).details[0].message).to.match(/chaincode stream terminated$/);
    }
    expect(reasonsOf(session)).to.eql(['ours', 'ours']);
  });

  it('waits for a lagging home in a pipeline of its own, although others meet the policy', async () => {
    const { client, commit, peerState } = await lab.ready({ seeds: ['peer0.org2'], heightIntervalMs: 20 });
    HOME.forEach((name) => lab.network.peer(name).lag());
    await commit('plain noop');
    await eventually(() => expect(HOME.map((name) => peerState(name).state)).to.eql(['lagging', 'lagging']));
    const operator = endorseOperator({
      ...(await client.endorsers('lab', 'plain')),
      strategy: all,
      scheduler: lab.clock,
    });
    const payload = await signProposal(lab.network.user(), { channel: 'lab', chaincode: 'plain', args: ['noop'] });
    lab.clock.schedule(() => void lab.network.heal(), 500);
    const outcome = await lab.clock.until(firstValueFrom(of({ payload, home: { mspId: 'Org1MSP' } }).pipe(operator)));
    expect(outcome.ok).to.equal(true);
  });
});

describe('the Fabric client, when a policy needs a second peer of home, or else others that differ', () => {
  const policy = "OR(AND('Org1MSP.peer', 'Org1MSP.peer'), AND('Org1MSP.peer', 'Org2MSP.peer'))";
  const lab = useLab({ tls: false, chaincodes: { plain: { policy } } });
  beforeEach(() => (lab.network.hasGateway = true));

  for (const [fault, reason] of Object.entries({ kill: 'unreachable', freeze: 'unreachable', lag: 'no-plan' })) {
    it(`leaves the call to the Gateway after a ${fault} of that peer`, async () => {
      const session = await lab.ready();
      lab.network.peer(HOME[1])[fault]();
      await session.commit('plain put key 1');
      await Promise.allSettled([session.endorse('plain whoami')]);
      expect(reasonsOf(session)).to.eql(['ours', reason]);
    });
  }

  it('names that peer if it rejects', async () => {
    const { endorse } = await lab.ready();
    lab.network.behave({ fail: 'not here' }, HOME[1]);
    const { details } = await failureOf(endorse('plain whoami'));
    expect(details.filter(({ mspId }) => mspId === 'Org1MSP').map(({ message }) => message)).to.eql([
      'chaincode response 500, not here',
    ]);
  });
});

describe('the Fabric client, with reads that validation does not check', () => {
  const lab = useLab({ tls: false, chaincodes: { plain: { policy: ANY } } });
  /** No height is polled, so only what a call asks can show the lag. */
  const UNWATCHED = { strategy: 'all', heightIntervalMs: 600_000, discoveryIntervalMs: 600_000 };
  const setRate = ({ contract }: Session, value: string) =>
    contract('majority', 'rates').submitTransaction('put', 'rate', value);
  const withRates = () => {
    lab.network.define('majority', { policy: ANY });
    return lab.network.addChannel('rates');
  };

  it('endorses on no sibling that lacks its last commit', async () => {
    const { commit, endorse } = await lab.ready(UNWATCHED);
    lab.fastest(HOME[1]);
    lab.network.peer(HOME[1]).lag();
    await commit('plain put key new');
    for (const endorsingOrganizations of [undefined, ['Org1MSP']]) {
      expect((await endorse('plain history key', { endorsingOrganizations })).result).to.equal('new');
    }
  });

  it('endorses on no sibling that lacks its last commit in another channel', async () => {
    const [rates, session] = [withRates(), await lab.ready(UNWATCHED)];
    await setRate(session, 'old');
    rates.peer(HOME[1]).lag();
    await setRate(session, 'new');
    lab.fastest(HOME[1]);
    expect((await session.endorse('majority getElsewhere rate')).result).to.equal('new');
    lab.network.behave({ broken: true }, HOME[0]);
    expect((await failureOf(session.evaluate('majority getElsewhere rate'))).details[1].message).to.match(
      /its ledger of channel rates has not reached height/,
    );
  });

  it("calls a peer lagging in every channel when it misses another client's write in one", async () => {
    const [rates, ours, theirs] = [withRates(), await lab.ready({ strategy: 'all' }), await lab.ready()];
    await setRate(ours, 'old');
    rates.peer(HOME[1]).lag();
    await setRate(theirs, 'new');
    await lab.clock.sleep(1500);
    expect(ours.peerState(HOME[1])).to.include({ channel: 'lab', state: 'lagging' });
    lab.fastest(HOME[1]);
    expect((await ours.endorse('majority getElsewhere rate')).result).to.equal('new');
  });

  it('goes on with the seed as it is, where that lags in another channel and nobody can take its place', async () => {
    const [rates, session] = [withRates(), await lab.ready()];
    rates.peer(HOME[0]).lag();
    await setRate(session, 'new');
    lab.network.peer(HOME[1]).kill();
    await eventually(() => expect(session.peerState(HOME[1]).state).to.equal('unreachable'));
    const startedAt = lab.clock.now();
    await session.endorse('plain noop');
    await session.evaluate('plain noop');
    expect(lab.clock.now() - startedAt).to.be.below(500);
  });

  it('leaves the call to the Gateway at once where only a sibling that is behind could run it', async () => {
    lab.network.hasGateway = true;
    lab.network.peer(HOME[0]).lacks = ['plain'];
    lab.network.define('majority');
    const session = await lab.ready(UNWATCHED);
    lab.network.peer(HOME[1]).lag();
    await session.commit('majority noop');
    const startedAt = lab.clock.now();
    await Promise.allSettled([session.endorse('plain put key 1')]);
    expect([reasonsOf(session).at(-1), lab.clock.now() - startedAt < 500]).to.eql(['no-plan', true]);
  });

  it('uses no reply of a lagging peer that stands in for a home lost in mid-call', async () => {
    const { commit, endorse } = await lab.ready(UNWATCHED);
    lab.network.peer('peer0.org2').lag();
    await commit('plain put key new');
    lab.fastest('peer0.org2');
    HOME.forEach((name) => lab.network.peer(name).freeze());
    expect((await endorse('plain history key')).result).to.equal('new');
  });

  it('keeps queries on one peer of an organisation that has no seed', async () => {
    const { evaluate } = await lab.ready({ seeds: ['peer0.org1'] });
    await times(30, () => evaluate('plain noop', { endorsingOrganizations: ['Org2MSP'] }));
    expect(distinct(lab.network.executions.map(({ peer }) => peer))).to.have.length(1);
  });

  it("moves new queries once the seed's chaincode has left two unanswered for five seconds, and not before", async () => {
    const { evaluate } = await lab.ready();
    const { until, open } = gate();
    const ranOn = () => lab.network.executions.map(({ peer }) => peer);
    lab.network.behave({ until }, HOME[0]);
    const waiting = [evaluate('plain noop')];
    await lab.clock.sleep(6000);
    waiting.push(evaluate('plain noop'));
    await lab.clock.sleep(6000);
    await evaluate('plain noop');
    open();
    await Promise.all(waiting);
    await evaluate('plain noop');
    expect(ranOn()).to.eql([HOME[0], HOME[0], HOME[1], HOME[0]]);
  });
});
