import { seededRandom } from 'rx-endorse';
import { POLICIES } from './cases';

const MEAN_MS = 10;
const SHAPES = {
  any: { scenario: {}, peers: 8, needed: 1 },
  majority: { scenario: POLICIES.majority, peers: 10, needed: 3 },
};

/** Equal peers at a share of their capacity, by label. */
export function capacityGrid(shares) {
  const cells = {};
  for (const [policy, { scenario, peers, needed }] of Object.entries(SHAPES)) {
    for (const network of ['s1', 's3']) {
      for (const cores of [1, 4]) {
        for (const clients of [1, 8, 200]) {
          for (const share of shares) {
            const label = `${policy}, ${network}, ${cores} cores, ${clients} clients, ${Math.round(100 * share)}%`;
            cells[label] = { ...scenario, network, cores, clients, load: (share * peers * cores) / needed };
          }
        }
      }
    }
  }
  return cells;
}

/** Networks at a fifth of their capacity, so that ten times the load is twice what they can take. */
export function burstCases() {
  return Object.fromEntries(Object.entries(capacityGrid([0.2])).filter(([, { cores }]) => cores === 1));
}

/** A network of any size, delays, speeds, distribution and policy, under which OPEN would keep equal peers under half busy. */
export function randomNetwork(seed, index) {
  const random = seededRandom(seed, index);
  const between = (least, most) => least + (most - least) * random();
  const oneOf = (...options) => options[Math.floor(random() * options.length)];
  const sorted = (list) => list.sort((a, b) => a - b);

  const organizations = oneOf(3, 4, 5, 6, 8);
  const peersPerOrganization = oneOf(1, 2, 2, 3);
  const peers = organizations * peersPerOrganization;
  const orgs = Array.from({ length: organizations }, (_, at) => `'Org${at + 1}MSP.peer'`);
  const [policy, needed] = oneOf(
    ['ANY Endorsement', 1],
    ['ANY Endorsement', 1],
    ['MAJORITY Endorsement', Math.floor(organizations / 2) + 1],
    [`OutOf(2, ${orgs})`, 2],
    [`AND(${orgs[0]}, OR(${orgs.slice(1)}))`, 2],
  );
  const clients = oneOf(1, 2, 4, 8, 16);
  const farthestMs = oneOf(0, 2, 10, 40, 80);
  const speedRange = oneOf(1, 2, 9);
  const row = () => Array.from({ length: peers }, () => between(0, farthestMs));
  const meanMs = Array.from({ length: peers }, () => MEAN_MS * speedRange ** between(-0.5, 0.5));
  const quickAreFar = random() < 0.3;
  const matrix = quickAreFar ? [sorted(row())] : Array.from({ length: oneOf(1, clients) }, row);
  const shape = oneOf(
    { distribution: 'exponential' },
    { distribution: 'exponential' },
    { distribution: 'exponential', sharedFraction: 0.5 },
    { distribution: 'constant' },
    { distribution: 'log-normal', cv: oneOf(0.5, 1, 2) },
    { distribution: 'bimodal', cv: oneOf(1, 2) },
  );
  const cores = oneOf(1, 1, 2, 4);
  const askedByOpen = Math.max(needed, Math.ceil(peers / 2));
  return {
    organizations,
    peersPerOrganization,
    policy,
    clients,
    cores,
    network: { matrix },
    computation: { ...shape, meanMs: quickAreFar ? sorted(meanMs).reverse() : meanMs },
    load: (between(0.03, 0.45) * peers * cores) / askedByOpen,
  };
}
