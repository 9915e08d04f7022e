import { forecast } from '../../lib/index';
import { step } from '../drawn/step';
import type { Start } from '../runtime/define';

export const forecastNode: Start<object> = (host) => step(host, forecast);
