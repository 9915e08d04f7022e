import { bestRedundancy } from '../../model/bestRedundancy';
import { groupBy } from '../../policy/groupBy';
import { MEAN } from '../parts/metrics';
import type { Figure } from '../plots/figure';
import { modelPlot } from '../plots/modelPlot';
import { nthSeries } from '../plots/series';
import { askedIn, closedFormCurve, modelOf } from './closedForm';
import type { Evidence } from './evidence';

const LOADS = [0.1, 0.3, 0.5, 0.7, 0.9];

/** The closed form against R and load, for each Q and policy that was also simulated. */
export function modelFigure(evidence: Evidence): Figure {
  const loads = LOADS.map((load, index) => ({ load, series: nthSeries(index, `load ${load}`) }));
  const runs = evidence.where({ experiment: ['model', 'model-majority'] });
  const policies = groupBy(runs, (run) => `${modelOf(run).needed} out of ${modelOf(run).peers}`);
  const panels = [...policies].map(([title, own]) => {
    const { peers, needed } = modelOf(own[0]);
    const curves = loads.map(({ load, series }) => {
      const model = { peers, needed, load };
      return { series, points: closedFormCurve(model), best: bestRedundancy(model) };
    });
    const simulated = loads.flatMap(({ load, series }) =>
      own.filter(({ at }) => at.load === load).map((run) => ({ series, x: askedIn(run), ...MEAN.of(run.result) })),
    );
    return { title, drawing: modelPlot(curves, simulated, needed === 1 ? peers / 2 : undefined) };
  });
  return {
    legend: loads.map(({ series }) => series),
    panels,
    columns: 3,
    caption:
      'Lines are the closed form, with a ring at the best R. Filled marks are simulated runs. The dashed line is at half of the peers, which is what OPEN asks.',
  };
}
