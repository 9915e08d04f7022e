import os from 'node:os';
import { fabricVersion } from './programs';

export function markdownTable(titles: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  return [titles, titles.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** What a measurement ran on. */
export async function describeMachine(): Promise<string> {
  const cores = `${os.availableParallelism()} cores (${os.cpus()[0]?.model.trim()})`;
  return `Fabric ${await fabricVersion()}, Node ${process.version}; clients, peers and orderer share ${cores} over loopback.`;
}
