import { LITERAL_TYPES, problemWith, textOf } from '../../rules/rule';
import { RED } from '../red';
import { type Field, isPlaceholder } from './field';

/** What is wrong with the value of one property: what the runtime would say, or else Node-RED of a typed input. */
export function problemInField<Settings extends object>(
  field: Field<Settings>,
  name: string,
  value: unknown,
  settings: Settings,
): string | undefined {
  const problem = problemWith(field, name, value, settings, { isDeferred: isPlaceholder });
  const [text, type] = [textOf(value).trim(), textOf(Reflect.get(settings, `${name}Type`))];
  if (problem !== undefined || [...LITERAL_TYPES, 'none'].includes(type) || isPlaceholder(text)) return problem;
  const verdict = text === '' || RED.utils.validateTypedProperty(text, type, {});
  return text === '' ? 'is required' : verdict === true ? undefined : `is wrong: ${verdict}`;
}
