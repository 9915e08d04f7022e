import { expect } from 'chai';
import { drawn, drawnOpen } from './support/drawn';
import { type Definition, functionNode, network, node, peersAfter } from './support/flow';
import { flow, useFlows } from './support/hooks';
import { drawingIn, DRAWINGS } from './support/redeploys';
import { pass } from './support/time';

const told = () => [...flow.errors(), ...flow.warnings()];

/** The drawing without each of its wires and links in turn. The failed output may do without: Catch takes its place. */
function* withoutEachWire(nodes: Definition[]): Generator<[string, Definition[]]> {
  for (const from of nodes) {
    const linked = from.type === 'link out' ? (from.links as string[]) : [];
    for (const to of [...(from.wires ?? []).flat(), ...linked].filter((id) => id !== 'failed')) {
      const cut = nodes.map((each) => {
        const other = each === from ? to : each.id === to ? from.id : undefined;
        const links = each.links && { links: (each.links as string[]).filter((id) => id !== other) };
        return {
          ...each,
          ...links,
          ...(each === from && { wires: each.wires.map((ids) => ids.filter((id) => id !== to)) }),
        };
      });
      yield [`${from.type} to ${nodes.find(({ id }) => id === to)?.type ?? to}`, cut];
    }
  }
}

describe('a wrong drawing', () => {
  useFlows();

  for (const name of DRAWINGS) {
    it(`is named on a node and once in the log, for each wire that "${name}" may lack`, async () => {
      const nodes = drawingIn(name);
      await flow.deploy(nodes);
      await flow.ask('entry', {}, 'ok');
      expect(told()).to.eql([]);

      const variants = [...withoutEachWire(nodes)];
      expect(variants.length).to.be.at.least(12);
      for (const [wire, cut] of variants) {
        flow.runtime.log.length = 0;
        await flow.deploy(cut);
        flow.send('entry');
        await pass(1500);
        const [entry, ...more] = flow.runtime.log.filter(({ level }) => level <= 30);
        expect([entry?.msg, more], wire).to.satisfy(
          ([text, rest]) => /^In this drawing, the \w+ node has no wire/.test(text) && rest.length === 0,
        );
        expect(flow.statuses(entry.id).at(-1), wire).to.include({
          shape: 'ring',
          fill: entry.level === 20 ? 'red' : 'yellow',
        });
        const endings = [
          ...flow
            .at('ok')
            .splice(0)
            .map(() => 'ok'),
          ...flow
            .at('caught')
            .splice(0)
            .map(({ error }) => error.message),
        ];
        expect(endings, wire).to.eql(
          entry.level === 20 ? [`Error: ${entry.msg}`] : wire.endsWith('to ok') ? [] : ['ok'],
        );
      }
    });
  }

  for (const [parts, id, text, message] of [
    [{ hedge: {}, select: {} }, 'hedge', 'wrong order', 'the hedge node must come after the select node'],
    [
      { select: {}, spares: {} },
      'spares',
      'needs forecast',
      'the spares node needs the figures of a forecast node before it',
    ],
    [
      { select: {}, budget: {} },
      'budget',
      'needs forecast',
      'the budget node needs the figures of a forecast node before it',
    ],
    [
      { forecast: {}, select: {}, spares: {}, budget: {} },
      'spares',
      'wrong order',
      'the spares node must come after the budget node',
    ],
    [
      { forecast: {} },
      'replicate',
      'nothing chosen',
      'the replicate node has no select node before it to choose the peers',
    ],
  ] as const) {
    it(`of ${Object.keys(parts).join(', ')} is warned of, and goes on working`, async () => {
      await flow.deploy([network(), ...drawn(parts)]);
      await flow.ask('pending', {}, 'ok');
      expect([flow.statuses(id).at(-1).text, told()]).to.eql([text, [`In this drawing, ${message}`]]);
    });
  }

  it('is no longer marked once its wire is mended, and is not logged again by another deploy', async () => {
    const broken = [network(), ...drawnOpen(node('probe', 'probe'))];
    await flow.deploy(broken);
    await flow.deploy([...broken, node('stats', 'stats')], 'nodes');
    expect([flow.statuses('probe').at(-1).text, told().length]).to.eql(['leads nowhere', 1]);
    await flow.deploy([network(), ...drawnOpen()], 'nodes');
    expect(flow.statuses('probe').at(-1)).to.eql({});
    await flow.ask('pending', {}, 'ok');
  });

  it('that shares a node with another is named, and each request still ends once', async () => {
    const second = drawnOpen().map((each) =>
      JSON.parse(JSON.stringify(each).replace(/"(pending|replicate|quorum)"/g, '"$12"')),
    );
    const shared = node('probe', 'probe', {}, ['replicate', 'replicate2']);
    await flow.deploy([network(), ...drawnOpen(shared), ...second.filter(({ id }) => id.endsWith('2'))]);
    ['pending', 'pending2'].forEach((id) => flow.send(id));
    await pass(35_000);
    expect([flow.at('ok').length, flow.at('failed'), flow.at('caught')]).to.eql([2, [], []]);
    expect(told()[0]).to.equal(
      'In this drawing, the probe node sends each request on two ways: give each drawing nodes of its own',
    );
  });

  for (const [func, cause] of [
    ['', 'The flow dropped the request: it was last seen at the function node "mine"'],
    ['throw new Error("my own");', 'my own'],
  ]) {
    it(`whose Function ${func ? 'throws' : 'returns nothing'} ends the request once`, async () => {
      const mine = { ...functionNode('mine', func, 'probe'), name: 'mine' };
      await flow.deploy([network(), mine, ...drawnOpen(node('select', 'select', {}, ['mine', 'beside']))]);
      flow.send('pending', { topic: 't' });
      await pass(65_000);
      expect(flow.at('caught').map(({ topic, error }) => [topic, error.message.includes(cause)])).to.eql([['t', true]]);
    });
  }

  it('is not suspected in a subflow, or where a Function chooses the peers', async () => {
    const subflow = {
      id: 'sub',
      type: 'subflow',
      in: [{ wires: [{ id: 'probe' }] }],
      out: [{ wires: [{ id: 'probe', port: 0 }] }],
    };
    const chooser = functionNode('select', 'msg.selection.chosen = ["peer1"]; return msg;', 'instance');
    const instance = { id: 'instance', type: 'subflow:sub', wires: [['replicate']] };
    await flow.deploy([
      peersAfter([1, 1]),
      subflow,
      instance,
      ...drawnOpen(chooser, { ...node('probe', 'probe', {}, []), z: 'sub' }),
    ]);
    await flow.ask('pending', {}, 'ok');
    expect(told()).to.eql([]);
  });

  it('shows on hedge that its budget holds it back', async () => {
    await flow.deploy([
      peersAfter([100, 100]),
      ...drawn({ select: { choose: 'fewest' }, hedge: { overdueAfterMs: 10, share: 0 } }),
    ]);
    for (let sent = 0; sent < 6; sent++) await flow.ask('pending', {}, 'ok');
    await flow.status('hedge', /^2 over budget$/);
    await pass(6000);
    expect(flow.statuses('hedge').at(-1)).to.eql({});
  });
});
