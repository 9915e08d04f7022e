// Fields that several nodes have.
import type { PayloadFormat, RequestSettings } from '../../contract/settings';
import type { Field, Fields, InputType } from '../form/field';
import { policyField } from './policyField';

/** The typed-input types that read a value from elsewhere. */
export const PROPERTY_TYPES: readonly InputType[] = ['msg', 'flow', 'global', 'env', 'jsonata'];

export const NONE_TYPE: InputType = { value: 'none', label: 'none', hasValue: false };

export const textTypes = (): InputType[] => ['str', ...PROPERTY_TYPES];

export const network: Field<object> = { value: '', label: 'Network', configType: 'rx-endorse-network' };
/** A text or number field that starts blank. */
export const blank: Field<object> = { value: '' };
export const output: Field<object> = { value: 'text' satisfies PayloadFormat };

export const requestFields: Fields<RequestSettings> = {
  network,
  policy: { ...policyField, types: textTypes },
  policyType: { value: 'str' },
  seed: blank,
  maxInFlight: blank,
};
