/**
 * Tests a strategy with marble diagrams, in virtual time and under any test runner: see {@link expectMarbles}.
 *
 * @module rx-endorse/testing
 */

export { expectMarbles, type PeerMarbles, type StrategyMarbles } from './expectMarbles';
