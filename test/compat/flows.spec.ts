import { savedFlowRuns } from './savedFlowRuns';

describe('a flow saved by the first release', () => savedFlowRuns());
