import { savedFlowRuns } from './savedFlowRuns';

describe('flows saved by earlier releases', () => savedFlowRuns());
