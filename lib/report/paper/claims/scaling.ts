import { noted, type Topic } from './claim';
import { compare, measure } from './compare';
import { meanOf, quotient } from './estimate';
import { LOWER, SIMILAR } from './expectation';
import { ALL_FIVE, OPEN, REDUNDANT, RND_HALF } from './strategies';

const ORGANIZATIONS = 8;

const FURTHER = 'In S2 as we read it, each added peer is further away than the last.';

export const scaling: Topic = {
  title: 'Scaling',
  claims: [
    noted(
      compare(
        'More organisations speed up every redundant strategy.',
        { experiment: 'organizations', ...REDUNDANT, organizations: [16, 32, 64] },
        { organizations: 8 },
        LOWER,
      ),
      FURTHER,
    ),
    noted(
      compare(
        'More peers in each organisation speed up every redundant strategy.',
        { experiment: 'peers', ...REDUNDANT, peersPerOrganization: [2, 4, 8] },
        { peersPerOrganization: 1 },
        LOWER,
      ),
      FURTHER,
    ),
    measure(
      'When one endorsement suffices, only the number of peers counts, not who owns them.',
      { experiment: 'peers', ...ALL_FIVE, peersPerOrganization: [2, 4, 8] },
      {
        name: 'Several peers in each organisation ÷ one in each of more',
        unit: '×',
        of(run, evidence) {
          const organizations = ORGANIZATIONS * Number(run.at.peersPerOrganization);
          return quotient(meanOf(run), meanOf(evidence.one({ ...run.at, experiment: 'organizations', organizations })));
        },
      },
      SIMILAR,
    ),
    compare(
      'The number of clients makes no difference.',
      { experiment: 'clients', ...ALL_FIVE, clients: [40, 125, 1000, 8000, 32000] },
      { clients: 8 },
      SIMILAR,
    ),
    noted(
      compare(
        'With very many clients, OPEN knows too little to beat RND-half.',
        { experiment: 'clients', ...OPEN, clients: 32000 },
        RND_HALF,
        SIMILAR,
      ),
      'The paper expects this where network delays matter little. Tested in S2, where it ran this experiment.',
    ),
  ],
};
