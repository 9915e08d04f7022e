import { POINTS, type Fault, type Point } from './faults';

/** What is given of a spell's fault. The rest is drawn. */
interface Entry extends Pick<Fault, 'kind' | 'ms'> {
  readonly points?: readonly Point[];
  readonly peers?: readonly string[];
}

const PAUSE_MS = 1000;
/** Longer than our client waits for anything but a proposal, and shorter than the Gateway does. */
const FREEZE_MS = 4000;
/** Long enough for a peer to act on what it was sent. */
const MOMENT_MS = 100;

/** Too short for an election, which would lose the bystander's transactions whatever our client did. */
const ORDERER_MS = 3000;
const AT_SUBMIT = POINTS.slice(2, 4);

export const AT_ENDORSE = POINTS.slice(0, 2);
/** The seed of most callers. */
const SEED = ['peer0.org1'];

/** Spells take these in turn, so the first ten show every kind. Peers seldom die, as one takes long to come back. */
export const SCHEDULE: readonly Entry[] = [
  { kind: 'stop peer', ms: PAUSE_MS, points: ['during Submit'], peers: SEED },
  { kind: 'hold blocks', ms: 2 * PAUSE_MS, points: ['before Endorse'], peers: ['peer1.org1'] },
  { kind: 'cut connections', ms: MOMENT_MS, points: ['before Submit'], peers: SEED },
  { kind: 'stop peer', ms: PAUSE_MS, points: AT_ENDORSE },
  { kind: 'kill chaincode', ms: FREEZE_MS, points: AT_ENDORSE },
  { kind: 'hold replies', ms: PAUSE_MS, points: ['during status'] },
  { kind: 'stop chaincode', ms: PAUSE_MS, points: AT_ENDORSE },
  { kind: 'kill peer', ms: FREEZE_MS },
  { kind: 'stop follower', ms: ORDERER_MS, points: ['before Submit'], peers: [] },
  { kind: 'stop leader', ms: ORDERER_MS, points: AT_SUBMIT, peers: [] },
  { kind: 'none', ms: 0, peers: [] },
  { kind: 'cut connections', ms: 0 },
  { kind: 'stop peer', ms: FREEZE_MS },
  { kind: 'hold blocks', ms: PAUSE_MS },
  { kind: 'cut connections', ms: MOMENT_MS },
  { kind: 'hold replies', ms: PAUSE_MS },
  { kind: 'kill chaincode', ms: 0, points: AT_ENDORSE },
  { kind: 'stop peer', ms: PAUSE_MS },
  { kind: 'hold blocks', ms: FREEZE_MS, points: ['before Endorse'] },
  { kind: 'cut connections', ms: 0, points: AT_ENDORSE },
  { kind: 'stop chaincode', ms: FREEZE_MS, points: AT_ENDORSE },
  { kind: 'none', ms: 0, peers: [] },
  { kind: 'stop peer', ms: PAUSE_MS },
  { kind: 'hold replies', ms: PAUSE_MS },
  { kind: 'kill peer', ms: 0 },
  { kind: 'cut connections', ms: MOMENT_MS },
  { kind: 'stop peer', ms: PAUSE_MS },
];

/** The first ten spells have 20 calls each. Later ones have 40, so that a long run spends less of its time waiting. */
export const spellOf = (call: number): number => Math.floor(call < 200 ? call / 20 : 5 + call / 40);
