import type { Catalog } from '../contract/routes';
import { fetchCatalog } from './adminApi';

let loaded: Catalog | undefined;

/** The runtime's strategies and presets. A dialog that opens without them still keeps the values it has. */
export function catalog(): Catalog | undefined {
  return loaded;
}

export async function loadCatalog(): Promise<void> {
  loaded = await fetchCatalog().catch(() => undefined);
}
