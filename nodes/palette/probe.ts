import { probe } from '../../lib/index';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';

export const probeNode: Start<object> = (host) => step(host, ({ random }) => probe(random));
