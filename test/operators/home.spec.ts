import { map, pipe, Subject } from 'rxjs';
import { all, choose, endorse, hedge, PeerError } from '../../lib';
import { brief, ids, marbles, peers } from '../support/marbles';

const values = { r: { value: 'signed' } };
const rejected = new PeerError('rejected', 'no');
const inOrder = () => choose(1);
const hedged = (context) => pipe(choose(1), hedge(context, { overdueAfterMs: 3 }));
const anyFailure = () => true;

/** Sends one request at frame 0, and expects whom it asks and its outcome. A peer's `#` is a fault, and its `x` a rejection. */
function scene({ request, policy = 'ANY Endorsement', strategy = all, replies, reply = {}, asked, outcome }) {
  return marbles(({ cold, expectObservable, scheduler }) => {
    const transport = ({ id }) =>
      cold(
        replies[id].replace('x', '#'),
        { r: { ...values.r, ...reply } },
        replies[id].includes('x') ? rejected : 'down',
      );
    const asked$ = new Subject();
    const observer = { next: (event) => event.type === 'asked' && asked$.next(ids(event.selection.chosen)) };
    const options = { peers: peers(Object.keys(replies).join(' ')), policy, strategy, transport, observer, scheduler };
    expectObservable(asked$).toBe(asked[0], asked[1]);
    expectObservable(cold('q', { q: { payload: 0, ...request } }).pipe(endorse(options), brief())).toBe(outcome[0], {
      o: `0: ${outcome[1]}`,
    });
  });
}

describe('a request with a home', () => {
  const home = { mspId: 'A' };

  it(
    'waits for home although others have met the policy',
    scene({ request: { home }, replies: { b: '-r', a: '----r' }, asked: ['s', { s: 'b a' }], outcome: ['----o', 'a'] }),
  );

  it(
    "fails once all of home's peers have rejected, and asks nobody else meanwhile",
    scene({
      request: { home, rejectionLimit: Infinity },
      policy: 'MAJORITY Endorsement',
      strategy: inOrder,
      replies: { a: '--x', b: '-x', a2: '--x', c: '-r' },
      asked: ['s-t', { s: 'a b', t: 'a2' }],
      outcome: ['----o', 'rejected'],
    }),
  );

  it(
    "goes on past another's rejection once home has replied",
    scene({
      request: { home, rejectionLimit: Infinity },
      policy: 'MAJORITY Endorsement',
      strategy: inOrder,
      replies: { a: '--r', b: '-x', c: '-r' },
      asked: ['s-t', { s: 'a b', t: 'c' }],
      outcome: ['---o', 'a c'],
    }),
  );

  it(
    'lets others decide once every peer of home is excused',
    scene({
      request: { home: { ...home, excusedBy: anyFailure } },
      replies: { a: '--#', a2: '---#', b: '-r' },
      asked: ['s', { s: 'a a2 b' }],
      outcome: ['---o', 'b'],
    }),
  );

  it(
    'does not if one of them failed in another way',
    scene({
      request: { home: { ...home, excusedBy: ({ kind }) => kind === 'fault' } },
      replies: { a: '--x', a2: '---#', b: '-r' },
      asked: ['s', { s: 'a a2 b' }],
      outcome: ['---o', 'rejected'],
    }),
  );

  it(
    'shows a confidential one to home first, then to one organisation at a time of those that the reply allows',
    scene({
      request: { home: { ...home, confidential: true } },
      policy: "OutOf(2, 'A.peer', 'B.peer', 'C.peer', 'D.peer')",
      reply: { peers: ({ mspId }) => mspId !== 'B' },
      replies: { b: '-r', c: '-#', d: '-r', c2: '-#', a: '--r' },
      asked: ['s-tuv', { s: 'a', t: 'c', u: 'c2', v: 'd' }],
      outcome: ['-----o', 'a d'],
    }),
  );

  it(
    'shows a confidential one to a doubtful peer of an organisation that has seen it before any further organisation',
    scene({
      request: {
        home: { ...home, confidential: true },
        standing: ({ id }) => (id === 'b2' ? 'doubtful' : 'preferred'),
      },
      policy: "OutOf(2, 'A.peer', 'B.peer', 'C.peer')",
      replies: { a: '-r', b: '-#', c: '-r', b2: '-r' },
      asked: ['stu', { s: 'a', t: 'b', u: 'b2' }],
      outcome: ['---o', 'a b2'],
    }),
  );

  it(
    'hedges a confidential one after home is excused, but only within organisations that have seen it',
    scene({
      request: { home: { ...home, confidential: true, excusedBy: anyFailure } },
      strategy: hedged,
      replies: { a: '-#', b: '-', c: '-r', b2: '-r' },
      asked: ['st--h', { s: 'a', t: 'b', h: 'b2' }],
      outcome: ['-----o', 'b2'],
    }),
  );

  it(
    'hedges one whose home has no peer and may be excused',
    scene({
      request: { home: { ...home, excusedBy: anyFailure } },
      strategy: hedged,
      replies: { b: '-', c: '-r' },
      asked: ['s--h', { s: 'b', h: 'c' }],
      outcome: ['----o', 'c'],
    }),
  );

  it(
    'is not excused by a hedge, because the strategy left it out of the candidates',
    scene({
      request: { home: { ...home, excusedBy: anyFailure } },
      strategy: (context) =>
        pipe(
          map((each) => ({ ...each, candidates: each.candidates.slice(1), chosen: peers('b') })),
          hedge(context, { overdueAfterMs: 3 }),
        ),
      replies: { a: '-r', b: '-----r', c: '-r' },
      asked: ['s----t', { s: 'b', t: 'a' }],
      outcome: ['------o', 'a'],
    }),
  );
});

describe("a request with peers' standing", () => {
  const standing = ({ id }) => ({ a: 'down', b: 'doubtful', c: 'standby' })[id] ?? 'preferred';

  it(
    'asks each only when those in better standing fall short',
    scene({
      request: { standing },
      replies: { a: '-r', b: '-#', c: '-#', d: '-#' },
      asked: ['stuv', { s: 'd', t: 'c', u: 'b', v: 'a' }],
      outcome: ['----o', 'a'],
    }),
  );

  it(
    "hedges with a standby, whose rejection waits for the preferred peer's answer",
    scene({
      request: { standing, rejectionLimit: 1 },
      strategy: (context) => pipe(choose(1), hedge(context, { overdueAfterMs: 2 })),
      replies: { b: '-r', c: '-x', d: '--------r' },
      asked: ['s-t', { s: 'd', t: 'c' }],
      outcome: ['--------o', 'd'],
    }),
  );
});

describe('an exhaustive request', () => {
  const failing = { policy: 'ALL Endorsement', strategy: inOrder, replies: { a: '-#', b: '---#', b2: '-#' } };

  it(
    'hears every peer of a failing organisation before it fails',
    scene({
      ...failing,
      request: { exhaustive: true },
      asked: ['s--t', { s: 'a b', t: 'b2' }],
      outcome: ['----o', 'unavailable'],
    }),
  );

  it(
    'is not the default',
    scene({ ...failing, request: {}, asked: ['s', { s: 'a b' }], outcome: ['-o', 'unavailable'] }),
  );
});
