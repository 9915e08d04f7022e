// Fields that several nodes have.
import type { PayloadFormat, RequestSettings } from '../../contract/settings';
import type { Field, Fields, InputType } from '../form/field';
import { counting, duration, numberIn } from './checks';
import { policyField } from './policyField';

/** The typed-input types that read a value from elsewhere. */
export const PROPERTY_TYPES: readonly InputType[] = ['msg', 'flow', 'global', 'env', 'jsonata'];

export const NONE_TYPE: InputType = { value: 'none', label: 'none', hasValue: false };

export const textTypes = (): InputType[] => ['str', ...PROPERTY_TYPES];

export const network: Field<object> = { value: '', label: 'Network', configType: 'rx-endorse-network' };
export const seed: Field<object> = { value: '', label: 'Seed', check: numberIn({ min: 0, whole: true }) };
export const timeoutMs: Field<object> = { value: '', label: 'Timeout', check: duration };
export const maxInFlight: Field<object> = { value: '', label: 'In flight', check: counting };
export const attempts: Field<object> = { value: '', label: 'Attempts', check: counting };
export const output: Field<object> = { value: 'text' satisfies PayloadFormat };

export const requestFields: Fields<RequestSettings> = {
  network,
  policy: { ...policyField, types: textTypes },
  policyType: { value: 'str' },
  seed,
  maxInFlight,
};
