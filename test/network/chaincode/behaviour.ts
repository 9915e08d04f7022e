import fs from 'node:fs';
import path from 'node:path';
import { save } from '../files';

/** How one peer's chaincode behaves, whichever function is called. */
export interface Behaviour {
  readonly delayMs?: number;
  /** The mean of a further, exponentially distributed delay. */
  readonly expMeanMs?: number;
  /** Spends the delays one after another, as a single server would, so that load builds a queue. */
  readonly serial?: boolean;
  /** Answers nothing until another behaviour is written. No pause of the machine outlasts that, as it may a delay. */
  readonly held?: boolean;
  /** Rejects every call with this message. */
  readonly fail?: string;
  /** Likewise, but in an ERROR message, as older Node shims and Java's do. */
  readonly thrown?: string;
  /** Makes the peer disagree with the others in what it returns, reads or writes. */
  readonly odd?: 'result' | 'read' | 'write';
}

const fileIn = (home: string): string => path.join(home, 'behaviour.json');

export function writeBehaviour(home: string, behaviour: Behaviour): void {
  save(fileIn(home), behaviour);
}

export function readBehaviour(home: string): Behaviour {
  return JSON.parse(fs.readFileSync(fileIn(home), 'utf8')) as Behaviour;
}
