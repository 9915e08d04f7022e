import { RED } from '../red';
import { type Field, isPlaceholder, textOf } from './field';

/** The types of a typed input whose value is the thing itself. */
const LITERAL_TYPES = ['str', 'text', 'file', 'none'];

/** What is wrong with the value of one property, if anything. */
export function problemWith<Settings extends object>(
  field: Field<Settings>,
  name: string,
  value: unknown,
  settings: Settings,
): string | undefined {
  if (field.when?.(settings) === false) return undefined;
  const text = textOf(value).trim();
  const blank = Array.isArray(value) ? value.length === 0 : text === '';
  const type = textOf(Reflect.get(settings, `${name}Type`));

  if (blank) {
    const namesNothing = type !== '' && !LITERAL_TYPES.includes(type);
    return namesNothing || field.required?.(settings) ? 'is required' : undefined;
  }
  if (Array.isArray(value)) return field.checkRows?.(value as Record<string, unknown>[]);
  if (isPlaceholder(text)) return undefined;
  if (type !== '' && !LITERAL_TYPES.includes(type)) {
    const verdict = RED.utils.validateTypedProperty(text, type, {});
    if (verdict !== true) return `is wrong: ${verdict}`;
    if (type !== 'json') return undefined;
  }
  return field.check?.(text);
}
