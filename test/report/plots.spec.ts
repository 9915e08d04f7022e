import { expect } from 'chai';
import { svgElement } from '../../lib/report/plots/draw';
import { linePlot } from '../../lib/report/plots/linePlot';
import { placeLabels } from '../../lib/report/plots/placeLabels';
import { nthSeries, strategySeries } from '../../lib/report/plots/series';
import { documentOf, textsOf } from './support';

const series = nthSeries(0, 'a');

function plot(points, logarithmic = false) {
  const drawing = linePlot(
    points.map((point) => ({ series, ...point })),
    { xLabel: 'x', yLabel: 'y', logarithmic },
  );
  return documentOf(svgElement(drawing, 'plot').source);
}

describe('plots', () => {
  it('draw an interval to scale, around its mean', () => {
    const svg = plot([
      { x: 1, value: 50, margin: 10 },
      { x: 2, value: 80, margin: 20 },
    ]);
    const heightOf = (tick: string) => {
      const label = [...svg.querySelectorAll('[aria-label="y-axis tick label"] text')].find(
        ({ textContent }) => textContent === tick,
      );
      return Number(/,([\d.]+)/.exec(label.getAttribute('transform'))[1]);
    };
    const whisker = svg.querySelector('[aria-label=rule] line');
    expect(['y1', 'y2'].map((end) => Number(whisker.getAttribute(end)))).to.deep.equal(['40', '60'].map(heightOf));
  });

  it('break a line at an overloaded run, whose value stretches no axis', () => {
    const svg = plot([1, 2, 3, 4, 5].map((x) => (x === 3 ? { x, value: 9000, overloaded: true } : { x, value: 10 })));
    expect(svg.querySelector('[aria-label=line] path').getAttribute('d').match(/M/g)).to.have.length(2);
    expect(textsOf(svg, '[aria-label="y-axis tick label"] text').at(-1)).to.equal('10');
  });

  it('name every tick of a log scale', () => {
    const svg = plot(
      [8, 40, 125, 1000, 8000, 32000].map((x, index) => ({ x, value: index === 0 ? 0.5 : 20 })),
      true,
    );
    expect(textsOf(svg, '[aria-label$="axis label"] text')).to.have.members(['x, log scale', 'y, log scale']);
    expect(textsOf(svg, '[aria-label="x-axis tick label"] text')).to.deep.equal([
      '8',
      '40',
      '125',
      '1,000',
      '8,000',
      '32,000',
    ]);
    expect(textsOf(svg, '[aria-label="y-axis tick label"] text')).to.deep.equal(['0.5', '1', '2', '5', '10', '20']);
  });

  it('give a strategy the same look in any company', () => {
    expect(strategySeries(['gateway', 'dslm']).get('dslm')).to.deep.equal(strategySeries(['dslm']).get('dslm'));
  });

  it('move a label that would cover a site or leave the map', () => {
    const labels = [100, 130, 290].map((x) => ({ text: 'Paris', at: [x, 50] as const }));
    expect(placeLabels(labels, 300, 100).map(({ textAnchor }) => textAnchor)).to.deep.equal(['end', 'start', 'end']);
  });
});
