import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { AnswerBatches } from '../../../lib/fabric/client/answerBatches';

/** The answers let out in each turn of the event loop. */
async function batchesOf(count: number) {
  const { turn } = new AnswerBatches();
  const [answered, batches] = [[], []];
  for (let index = 0; index < count; index++) void turn().then(() => answered.push(index));
  while (batches.flat().length < count) {
    await nextTurn();
    batches.push(answered.splice(0));
  }
  return batches;
}

describe('answers in batches', () => {
  it('gives a few callers their answers in the next turn', async () => {
    expect(await batchesOf(3)).to.deep.equal([[0, 1, 2]]);
  });

  it('keeps their order, eight to a turn', async () => {
    const batches = await batchesOf(20);
    expect(batches.map(({ length }) => length)).to.deep.equal([8, 8, 4]);
    expect(batches.flat()).to.deep.equal([...Array(20).keys()]);
  });

  it('answers a quarter of a long backlog in each turn', async () => {
    expect((await batchesOf(1000)).slice(0, 2).map(({ length }) => length)).to.deep.equal([250, 187]);
  });

  it('leaves each caller its own async context', async () => {
    const [storage, { turn }] = [new AsyncLocalStorage(), new AnswerBatches()];
    const seen = ['a', 'b'].map((name) => storage.run(name, () => turn().then(() => storage.getStore())));
    expect(await Promise.all(seen)).to.deep.equal(['a', 'b']);
    storage.disable();
  });
});
