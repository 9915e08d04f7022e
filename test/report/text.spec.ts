import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { csvText } from '../../lib/report/csv';
import { measured, percent, strategyLabel, withInterval } from '../../lib/report/format';
import { markup } from '../../lib/report/page/markup';
import { peersCsv, resultsCsv } from '../../lib/report/resultsCsv';
import { scenarioPage } from '../../lib/report/scenario/scenarioPage';
import { documentOf, MARKUP, namedEverywhere, rowsOf, run, textsOf } from './support';

const awkwardText = fc.string({ unit: fc.constantFrom(...'<>&"\'=+-@;,\t\n/ aé#!') });

describe("users' text in reports", () => {
  it('comes back from an element and from an attribute as it went in', () => {
    const roundTrip = fc.property(awkwardText, (text) => {
      const element = documentOf(markup`<p title="${text}">${[text, markup`<br>`]}</p>`.source).querySelector('p');
      expect([element.getAttribute('title'), element.textContent, element.children.length]).to.deep.equal([
        text,
        text,
        1,
      ]);
    });
    fc.assert(roundTrip, { seed: 1 });
  });

  it('adds no element to a page or its plots', async () => {
    const elements = (html: string) =>
      new Set([...documentOf(html).querySelectorAll('*')].map(({ localName }) => localName));
    const plain = scenarioPage(await run(namedEverywhere('plain')), ['plain.csv']);
    const html = scenarioPage(await run(namedEverywhere(MARKUP)), [MARKUP]);
    expect(elements(html)).to.deep.equal(elements(plain));
    expect(html).not.to.match(/<script|<img|<b>&/);

    const page = documentOf(html);
    for (const selector of ['h1', 'header p', '#peers td', '#network td', '#results td', 'svg title', '#method a']) {
      expect(textsOf(page, selector), selector).to.include(MARKUP);
    }
    expect(textsOf(page, 'svg text')).to.include('<b>&"');
  });

  it('starts no formula in any CSV cell', () => {
    const staysText = fc.property(awkwardText, (text) => {
      const rows = parse(csvText(['a', text], [[-1.5, text]]), { bom: true });
      const expected = /^[=+\-@\t]/.test(text) ? `'${text}` : text;
      expect(rows).to.deep.equal([
        ['a', expected],
        ['-1.5', expected],
      ]);
    });
    fc.assert(staysText, { seed: 1 });
  });

  it('quotes a semicolon, after which some spreadsheets start a cell', () => {
    expect(csvText(['name'], [['a;=1+1']])).to.equal('\ufeffname\n"a;=1+1"\n');
  });

  for (const name of ['=1+1', '+1', '-1', '@SUM(A1)']) {
    it(`keeps a peer and a case called ${name} as text`, async () => {
      const saved = await run(namedEverywhere(name));
      expect(rowsOf(resultsCsv(saved))[0]['sweep.case']).to.equal(`'${name}`);
      expect(rowsOf(peersCsv(saved))[0]).to.include({ 'sweep.case': `'${name}`, peer: `'${name}` });
    });
  }
});

describe('figures as text', () => {
  it('have three significant digits, or all the whole ones', () => {
    expect([0, 0.012345, 1.5, 99.96, 12345.6, null].map(measured)).to.deep.equal([
      '0',
      '0.0123',
      '1.50',
      '100',
      '12,346',
      '–',
    ]);
  });

  it('give an interval to the place of its mean', () => {
    expect([withInterval(11.04, 0.26), withInterval(1.234, 0.051), withInterval(5, null)]).to.deep.equal([
      '11.0 ± 0.3',
      '1.23 ± 0.05',
      '5.00',
    ]);
  });

  it('tell a small share from none', () => {
    expect([0, 0.001, -0.001, -0.74, 1.2].map(percent)).to.deep.equal(['0%', '<1%', '0%', '-74%', '120%']);
    expect([0.994, 0.997, 0.99999, 1].map(percent)).to.deep.equal(['99%', '99.7%', '99.9%', '100%']);
  });

  it('spell strategies as the paper does', () => {
    expect(['open', 'rnd-2', 'ood-half', 'adaptive'].map(strategyLabel)).to.deep.equal([
      'OPEN',
      'RND-2',
      'OOD-half',
      'adaptive',
    ]);
  });
});
