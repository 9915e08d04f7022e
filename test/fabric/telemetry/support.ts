import { pipe, map } from 'rxjs';
import { hedge, type Strategy } from '../../../lib';
import type { TestNetwork } from '../support/testNetwork';

/** Asks the named peers at once. With `hedgeMs`, asks others when they have taken that long. */
export function asking(network: TestNetwork, names: string[], hedgeMs = Infinity): Strategy {
  return (context) =>
    pipe(
      map((selection) => {
        const peers = selection.candidates.map(({ peer }) => peer);
        const chosen = names.flatMap((name) => peers.filter(({ id }) => id === network.peer(name).advertised));
        return { ...selection, chosen };
      }),
      hedge(context, { overdueAfterMs: hedgeMs }),
    );
}

export interface Sample {
  readonly name: string;
  readonly labels: Record<string, string>;
  readonly value: number;
}

/** Our samples in Prometheus's text format, with `rx_endorse_` taken off names and labels. */
export function samplesIn(text: string): Sample[] {
  const lines = text.replaceAll('rx_endorse_', '').matchAll(/^(\w+)\{(.*otel_scope_name="rx-endorse".*)\} (\S+)$/gm);
  return [...lines].map(([, name, pairs, value]) => ({
    name,
    labels: Object.fromEntries([...pairs.matchAll(/(\w+)="([^"]*)"/g)].map(([, key, each]) => [key, each])),
    value: Number(value),
  }));
}

/** Like PromQL's `sum by (label) (name)`. Samples without the label are under `none`. */
export function sumBy(samples: Sample[], name: string, label: string): Record<string, number> {
  const sums: Record<string, number> = {};
  for (const { labels, value } of samples.filter((each) => each.name === name)) {
    const key = labels[label] ?? 'none';
    sums[key] = (sums[key] ?? 0) + value;
  }
  return sums;
}
