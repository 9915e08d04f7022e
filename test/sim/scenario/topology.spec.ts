import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { readTopology } from '../../../lib/sim';
import { highwinds } from '../../../lib/sim/topology/highwinds';
import { createTopology } from '../../../lib/sim/topology/topology';
import { refusalOf, useFolder } from '../../support/files';
import { gml, graphMl } from './samples';

/** One degree of the equator, at two thirds of the speed of light. */
const degreeMs = (6371 * Math.PI) / 180 / 199.8616387;

describe('readTopology', () => {
  const { write } = useFolder();

  for (const [format, text] of Object.entries({ GML: gml, GraphML: graphMl })) {
    describe(format, () => {
      let topology;
      before(async () => (topology = await readTopology(write('net.txt', text))));

      it('adds up the links of the shortest path, by id or label', () => {
        expect(topology.delayMs(0, 2)).to.be.closeTo(3 * degreeMs, 1e-6);
        expect(topology.delayMs('sao tome', 'A & "B" [')).to.be.closeTo(degreeMs, 1e-6);
        expect(topology.delayMs(1, 1)).to.equal(0);
      });

      it('drops loops and repeated links', () => expect(topology.links).to.have.length(4));

      it('names the node that it cannot use', () => {
        expect(() => topology.delayMs(0, 'Nowhere')).to.throw('"Nowhere" (node 3) has no coordinates');
        expect(() => topology.delayMs(0, 'Twin')).to.throw('"Twin" is ambiguous; use one of the ids 2, 4');
        expect(() => topology.delayMs(0, 4)).to.throw('to "Twin" (node 4) through nodes with coordinates');
        expect(() => topology.delayMs(0, 'Sao Tomme')).to.throw('did you mean "São Tomé"?');
      });

      it('reads UTF-16 with CRLF alike', async () => {
        const saved = await readTopology(
          write('w.txt', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le')),
        );
        expect(saved.nodes).to.deep.equal(topology.nodes);
      });
    });
  }

  const refusals = {
    'graph [\nnode [ id 0 ]\nnode [ id 0 ] ]': 'line 3: a second node has the id "0"',
    'graph [\nnode [ id 0 ]\nedge [ source 0 target 9 ] ]': 'line 3: an edge\'s target is "9"',
    'graph [\nnode [ id 0 Latitude 91 ] ]': 'line 2: node "0" has the latitude "91"',
    'graph [\nnode [ label "a ] ]': 'line 2: this string is never closed',
    '<graphml>\n<graph>\n</graphml>': 'line 3: not valid XML',
  };
  for (const [text, message] of Object.entries(refusals)) {
    it(`refuses ${JSON.stringify(text)}`, async () => {
      expect(await refusalOf(readTopology(write('bad.gml', text)))).to.include(message);
    });
  }
});

describe('the Topology Zoo', () => {
  const folder = join(__dirname, '../../../../shared/topologies');
  if (!existsSync(folder)) {
    it.skip('is not in ../shared/topologies, so its files are not checked');
    return;
  }

  for (const expected of Object.values(JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')))) {
    for (const file of expected.files) {
      it(`reads ${file}`, async () => {
        const { nodes, links, delayMs } = await readTopology(join(folder, file));
        expect([nodes.length, links.length]).to.deep.equal([expected.nodes, expected.distinctLinks]);
        const unlocated = nodes.filter(({ latitude }) => latitude === undefined).map(({ id }) => Number(id));
        expect(unlocated).to.deep.equal(expected.idsWithoutCoordinates);
        for (const { from, to, oneWayMs } of expected.delays) {
          if (oneWayMs === null) expect(() => delayMs(from, to)).to.throw('no path');
          else expect(delayMs(from, to)).to.be.closeTo(oneWayMs, 1e-4);
        }
        for (const label of Object.keys(expected.duplicateLabels))
          expect(() => delayMs(label, 0)).to.throw('ambiguous');
      });
    }
  }

  it('has the Highwinds that is built in', async () => {
    const [zoo, own] = [await readTopology(join(folder, 'Highwinds.gml')), createTopology(highwinds)];
    const delays = ({ nodes, delayMs }) => nodes.map((a) => nodes.map((b) => delayMs(a.id, b.id)));
    expect(own.nodes).to.deep.equal(zoo.nodes);
    expect(delays(own)).to.deep.equal(delays(zoo));
  });
});
