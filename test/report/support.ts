import { parse } from 'csv-parse/sync';
import { parseHTML } from 'linkedom';
import { expectedLatencyMs } from '../../lib/model/expectedLatencyMs';
import { byExperiment, type PaperResults, readExperiments } from '../../lib/report/paper/experiments';
import { cellsOf, parseScenario, type RunResult, type SavedResults, setupOf, simulate } from '../../lib/sim';

export const MARKUP = `</title></text><script>alert("x")</script><img src=x onerror='alert(1)'>&amp;`;

/** A scenario with the given text wherever a user can name something. */
export function namedEverywhere(text: string) {
  return {
    name: text,
    description: text,
    transactions: 300,
    organizations: { A: [text], B: ['b'] },
    network: { topology: 'own.gml', clients: ['0', '1'], peers: ['0', '1'] },
    files: {
      topologies: {
        'own.gml': {
          nodes: [
            { id: '0', label: text, latitude: 48, longitude: 2 },
            { id: '1', label: '<b>&"', latitude: 52, longitude: 13 },
          ],
          links: [['0', '1']],
        },
      },
    },
    clientGroups: { [text]: [1] },
    faults: [{ kind: 'slow', peer: 1, factor: 2 }],
    strategies: ['open', 'dslm'],
    sweep: { case: { [text]: {}, other: { jitterMs: 1 } }, load: [0.1, 0.2] },
  };
}

export async function run(scenario: object): Promise<SavedResults> {
  return simulate(await parseScenario({ transactions: 600, strategies: ['open', 'dslm'], ...scenario }), {
    workers: 0,
  });
}

export const documentOf = (html: string) => parseHTML(html).document;

export const textsOf = (parent, selector: string): string[] =>
  [...parent.querySelectorAll(selector)].map(({ textContent }) => textContent);

export const rowsOf = (csv: string): Record<string, string>[] => parse(csv, { bom: true, columns: true });

const MEANS_MS = { open: 3, 'rnd-half': 4, 'rnd-load': 3.5, dslm: 10, 'ood-half': 2, adaptive: 2.4 };

/** Made-up results for every run of the paper's experiments, in which OPEN saves 70% and the closed form is exact. */
export async function inventedPaperResults(
  change: (result: RunResult) => Partial<RunResult> = () => ({}),
): Promise<PaperResults> {
  const saved = (await readExperiments()).map((scenario) => {
    const results = cellsOf(scenario).flatMap((cell) => {
      const { peers, load, clientGroups } = setupOf(cell.scenario);
      return scenario.strategies.map((strategy) => {
        const asked = Number(/\d+/.exec(strategy)?.[0] ?? peers.length / 2);
        const needed = scenario.policy === 'MAJORITY Endorsement' ? 5 : 1;
        const meanMs = scenario.strategies.includes('open')
          ? MEANS_MS[strategy]
          : expectedLatencyMs({ peers: peers.length, needed, load }, asked);
        const latency = { meanMs, ci95Ms: meanMs / 100, p50Ms: meanMs / 2, p99Ms: 4 * meanMs };
        const result: RunResult = {
          ...{ strategy, parameters: cell.parameters, load, transactionsPerSecond: 100 * load, ...latency },
          ...{ transactions: 1000, failed: 0, stale: 0, overloaded: false, gainOverDslm: null },
          requestsPerTransaction: asked,
          quantiles: [
            [0.5, latency.p50Ms],
            [0.99, latency.p99Ms],
          ],
          groups: Object.fromEntries(Object.keys(clientGroups).map((name) => [name, latency])),
          peers: peers.map(({ id }) => ({ id, askedShare: 0.5, usedShare: 0.125, utilization: 0.25 })),
        };
        return { ...result, ...change(result) };
      });
    });
    return { formatVersion: 1 as const, version: '0.0.0', seed: scenario.seed, scenario, results };
  });
  return byExperiment(saved);
}
