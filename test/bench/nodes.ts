// Counts messages per second through the built nodes in a real Node-RED, beside core Function nodes. Prints Markdown.
import os from 'node:os';
import { median } from 'simple-statistics';
import { markdownTable } from '../network/markdown';
import { drawnOpen } from '../nodes/support/drawn';
import { type Definition, functionNode, network, node } from '../nodes/support/flow';
import { Runtime } from '../nodes/support/runtime';

const IN_FLIGHT = 500;
const ROUNDS = 5;
const WARM_UP_MS = 500;
const MEASURED_MS = 1500;

interface Contender {
  readonly name: string;
  /** Messages enter the first node, and end at `ok`. */
  readonly nodes: Definition[];
}

interface Figures {
  readonly perSecond: number;
  readonly cpuMicros: number;
  readonly calls: number;
}

const peers = network({ preset: 's1', meanMs: 0.001 });
const endorse = (settings: object): Definition[] => [node('endorse', 'endorse', settings, 'ok'), peers];
const afterTimer = 'setTimeout(() => { node.send(msg, false); node.done(); }, 1);';

const contenders: Contender[] = [
  { name: 'Function: `return msg`', nodes: [functionNode('function', 'return msg;', 'ok')] },
  { name: 'Function: sends after one timer', nodes: [functionNode('function', afterTimer, 'ok')] },
  { name: 'endorse, `rnd-1`', nodes: endorse({ strategy: 'rnd-1' }) },
  { name: 'endorse, `open`', nodes: endorse({ strategy: 'open' }) },
  { name: 'endorse, `adaptive`', nodes: endorse({ strategy: 'adaptive' }) },
  {
    name: 'endorse, `adaptive`, 5 of 8 must sign',
    nodes: endorse({ strategy: 'adaptive', policy: 'MAJORITY Endorsement' }),
  },
  { name: 'OPEN drawn from five nodes', nodes: [...drawnOpen(), peers] },
];

async function measure(runtime: Runtime, { name, nodes }: Contender): Promise<Figures> {
  const all = [...nodes, { id: 'ok', type: 'sink', wires: [] }];
  await runtime.deploy([
    { id: 'tab', type: 'tab' },
    ...all.map((each) => (each.wires ? { z: 'tab', x: 1, y: 1, ...each } : each)),
  ]);
  const entry = runtime.RED.nodes.getNode(nodes[0].id);
  const totals = { sent: 0, arrived: 0, calls: 0 };
  let feeding = true;
  const feed = (): void => entry.receive({ topic: 'bench', payload: totals.sent++ });
  const onArrival = (_id: string, msg: any): void => {
    totals.arrived++;
    totals.calls += msg.endorsement?.asked ?? 0;
    if (feeding) feed();
  };
  const readAfter = async (ms: number) => {
    await new Promise((resolve) => setTimeout(resolve, ms));
    const { user, system } = process.cpuUsage();
    return { ...totals, ms: performance.now(), cpuMicros: user + system };
  };

  runtime.RED.events.on('sink', onArrival);
  while (totals.sent < IN_FLIGHT) feed();
  const start = await readAfter(WARM_UP_MS);
  const end = await readAfter(MEASURED_MS);
  feeding = false;
  for (let waits = 0; totals.arrived < totals.sent; waits++) {
    if (waits === 500) throw new Error(`${name} lost ${totals.sent - totals.arrived} messages`);
    await readAfter(20);
  }
  runtime.RED.events.off('sink', onArrival);

  const messages = end.arrived - start.arrived;
  return {
    perSecond: (1000 * messages) / (end.ms - start.ms),
    cpuMicros: (end.cpuMicros - start.cpuMicros) / messages,
    calls: (end.calls - start.calls) / messages,
  };
}

function table(results: Figures[][]): string {
  const rates = results.map((rounds) => rounds.map(({ perSecond }) => perSecond));
  const rounded = (rate: number): string => Number(rate.toPrecision(3)).toLocaleString('en');
  const rows = contenders.map(({ name }, at) => {
    const ratioTo = (baseline: number): string => (median(rates[at]) / median(rates[baseline])).toFixed(2);
    const calls = median(results[at].map((each) => each.calls));
    return [
      name,
      rounded(median(rates[at])),
      `${rounded(Math.min(...rates[at]))} to ${rounded(Math.max(...rates[at]))}`,
      ratioTo(0),
      ratioTo(1),
      median(results[at].map(({ cpuMicros }) => cpuMicros)).toFixed(1),
      calls > 0 ? calls.toFixed(1) : '',
    ];
  });
  const titles = ['Node', 'Messages/s', 'Range', 'Of `return msg`', 'Of one timer', 'CPU µs/message', 'Calls/message'];
  return markdownTable(titles, rows);
}

async function main(): Promise<void> {
  const runtime = await Runtime.start(require.resolve('../../dist/nodes/index.js'), 'error');
  const results = contenders.map((): Figures[] => []);
  try {
    // In turns, so that a change in the machine's speed falls on all alike.
    for (let round = 0; round < ROUNDS; round++) {
      for (const [at, contender] of contenders.entries()) results[at].push(await measure(runtime, contender));
    }
    console.log(`# Messages per second in Node-RED

Node-RED ${runtime.RED.version()}, Node ${process.versions.node}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}.
${IN_FLIGHT} messages in flight; medians of ${ROUNDS} rounds of ${MEASURED_MS / 1000} s. The 8 simulated peers run in the same thread and
answer after one timer each, so their cost is in the figures. One endorsement is needed unless the row says otherwise.

${table(results)}`);
  } finally {
    await runtime.stop();
  }
}

void main();
