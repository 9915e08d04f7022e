import { explore } from '../../lib/index';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';

export const exploreNode: Start<object> = (host) => step(host, (context) => explore(context));
