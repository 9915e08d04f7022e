import { gateway } from '@hyperledger/fabric-protos';
import { expect } from 'chai';
import { EMPTY } from 'rxjs';
import type { DropInClient } from '../../../lib/fabric/client/dropInClient';
import { distinct, failureOf, gate, type Session, type SessionOptions, useLab } from '../support/lab';

describe('the Fabric client, when its process is saturated', () => {
  const lab = useLab({ tls: false });
  beforeEach(() => (lab.network.hasGateway = true));

  async function saturated(options?: SessionOptions) {
    const session = await lab.ready(options);
    const load = { isSaturated: true };
    // Virtual time never runs short, so the clock is told what to say.
    (session.client as DropInClient).untilClosed(({ settings }) => {
      Object.assign(settings.clock, { isSaturated: () => load.isSaturated });
      return EMPTY;
    });
    return { ...session, load };
  }
  const burst = <T>(call: (index: number) => Promise<T>, count = 20) =>
    Promise.all(Array.from({ length: count }, (_, index) => call(index)));
  /** Who served the calls that have completed since this was last asked. */
  const served = ({ events }: Session) =>
    distinct(
      events.splice(0).flatMap((event) => (event.type === 'completed' ? (event.handedOver?.reason ?? 'ours') : [])),
    );
  const atGateway = (method = 'Endorse') => lab.network.carrying('', method);

  it('has the Gateway serve a burst, still names the endorsers, and takes over when the load ends', async () => {
    const session = await saturated();
    const committed = await burst((index) => session.commit(`majority put key${index} 1`));
    expect(served(session)).to.include('busy');
    expect(committed.at(-1)!.organizations).to.eql(['Org1MSP', 'Org2MSP', 'Org3MSP']);
    expect(lab.network.carrying(committed.at(-1)!.id, 'ProcessProposal')).to.eql([]);

    session.load.isSaturated = false;
    await lab.clock.sleep(3000);
    await burst(() => session.endorse('majority noop'));
    expect(served(session)).to.eql(['ours']);
  });

  it('keeps a query within the home organisation there', async () => {
    const session = await saturated();
    await session.commit('majority put key 1');
    expect(distinct(await burst(() => session.evaluate('majority get key')))).to.eql(['1']);
    const targets = atGateway('Evaluate').map(({ request }) =>
      gateway.EvaluateRequest.deserializeBinary(request).getTargetOrganizationsList().join(),
    );
    expect(distinct(targets)).to.eql(['Org1MSP']);
  });

  const kept: Record<string, (session: Session) => Promise<unknown>> = {
    'a few calls': ({ endorse }) => burst(() => endorse('majority noop'), 15),
    'transient data': ({ endorse }) => burst(() => endorse('majority noop', { transientData: { value: 'secret' } })),
    'named organisations': ({ endorse }) =>
      burst(() => endorse('majority noop', { endorsingOrganizations: ['Org1MSP', 'Org3MSP'] })),
    'a function that has used a collection': async ({ endorse }) => {
      await endorse('majority putPrivateArg _implicit_org_Org1MSP key 1');
      await burst(() => endorse('majority putPrivateArg _implicit_org_Org1MSP key 1'));
    },
    'calls while a peer is frozen': async ({ endorse }) => {
      lab.network.peer('peer1.org1').freeze();
      await lab.clock.sleep(2000);
      await burst(() => endorse('majority noop'));
    },
  };
  for (const [name, act] of Object.entries(kept)) {
    it(`serves ${name} itself`, async () => {
      const session = await saturated();
      await act(session);
      expect(served(session)).to.eql(['ours']);
      expect(atGateway()).to.eql([]);
    });
  }

  for (const options of [{ strategy: 'open' }, { prefer: ['Org2MSP'] }, { exclude: ['Org3MSP'] }]) {
    it(`leaves the choice with a user who gives ${JSON.stringify(options)}`, async () => {
      const session = await saturated(options);
      await burst(() => session.endorse('majority noop'));
      expect(atGateway()).to.eql([]);
    });
  }

  it('serves what the Gateway fails, and leaves it alone for a while', async () => {
    const session = await saturated();
    lab.network.behave({ broken: true }, 'peer0.org1');
    await burst((index) => session.commit(`majority put key${index} 1`));
    expect(served(session)).to.eql(['ours']);
    const tried = atGateway().length;
    expect(tried).to.be.above(0);

    lab.network.behave({});
    await burst(() => session.endorse('majority noop'));
    expect(atGateway()).to.have.length(tried);
    await lab.clock.sleep(6000);
    await burst(() => session.endorse('majority noop'));
    expect(served(session)).to.include('busy');
  });

  it('gives every caller the same error, whether or not the Gateway was tried', async () => {
    const session = await saturated();
    const errors = await burst(() => failureOf(session.endorse('majority fail')));
    expect(atGateway()).to.not.eql([]);
    expect(distinct(errors.map(({ message, details }) => `${message} ${details[0].message}`))).to.have.length(1);
  });

  it('does not use a transaction from the Gateway that would be invalid', async () => {
    lab.network.define('siblings', { policy: "AND('Org1MSP.peer','Org1MSP.peer')" });
    const session = await saturated();
    await burst((index) => session.commit(`siblings put key${index} 1`));
    expect(atGateway()).to.not.eql([]);
    expect(served(session)).to.eql(['ours']);
  });

  it('takes its calls back when a peer that the Gateway waits for freezes', async () => {
    const session = await saturated();
    lab.network.behave({ until: gate().until }, 'peer1.org2');
    const startedAt = lab.clock.now();
    lab.clock.schedule(() => lab.network.peer('peer1.org2').freeze(), 60);
    await burst(() => session.endorse('majority noop'));
    expect(atGateway()).to.not.eql([]);
    expect(served(session)).to.eql(['ours']);
    expect(lab.clock.now() - startedAt).to.be.below(1500);
  });
});
