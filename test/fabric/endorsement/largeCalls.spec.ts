import { expect } from 'chai';
import { type Session, useLab } from '../support/lab';

describe('the Fabric client, with large calls', () => {
  const lab = useLab({ tls: false });
  const firstChoices = ({ events }: Session) =>
    events.flatMap((event) => (event.type === 'selected' && event.round === 'first' ? event.peers.length : []));

  it('sends no spares for a large request', async () => {
    const [small, large] = [await lab.ready(), await lab.ready()];
    await small.endorse('majority noop x');
    await large.endorse(`majority noop ${'x'.repeat(1 << 20)}`);

    expect([firstChoices(small), firstChoices(large)]).to.eql([[4], [2]]);
  });

  it('sends none, and no hedge for the usual delay, while the results of a function are large', async () => {
    const session = await lab.ready();
    await session.endorse('majority big 2000000');
    lab.network.behave({ delayMs: 200 });
    session.events.length = 0;
    await session.endorse('majority big 2000000');

    expect(session.events.find(({ type }) => type === 'completed')).to.include({ asked: 2 });
  });
});
