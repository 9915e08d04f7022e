export { expectMarbles, type PeerMarbles, type StrategyMarbles } from './expectMarbles';
