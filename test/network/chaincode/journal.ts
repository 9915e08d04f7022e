import fs from 'node:fs';
import path from 'node:path';

/** A chaincode execution, noted as it starts. */
export interface Execution {
  readonly peer: string;
  readonly mspId: string;
  readonly transactionId: string;
  readonly function: string;
  /** Whether the proposal carried transient data. */
  readonly transient: boolean;
}

export type Entry = Omit<Execution, 'peer' | 'mspId'>;

const fileIn = (home: string): string => path.join(home, 'calls.jsonl');

export function openJournal(home: string): (entry: Entry) => void {
  const journal = fs.openSync(fileIn(home), 'a');
  return (entry) => fs.writeSync(journal, `${JSON.stringify(entry)}\n`);
}

export function readJournal({ name, mspId, home }: { name: string; mspId: string; home: string }): Execution[] {
  const lines = fs.readFileSync(fileIn(home), { encoding: 'utf8', flag: 'a+' }).split('\n').slice(0, -1);
  return lines.map((line) => ({ peer: name, mspId, ...(JSON.parse(line) as Entry) }));
}
