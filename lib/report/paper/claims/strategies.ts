/** Filters for the paper's strategies. Its claims say nothing of `adaptive`. */
export const OPEN = { strategy: 'open' } as const;
export const RND_HALF = { strategy: 'rnd-half' } as const;
export const RND_LOAD = { strategy: 'rnd-load' } as const;
export const DSLM = { strategy: 'dslm' } as const;
export const OOD = { strategy: 'ood-half' } as const;

/** Those that ask more peers than the policy needs. */
export const REDUNDANT = { strategy: ['open', 'rnd-half', 'rnd-load', 'ood-half'] } as const;
export const RANDOM = { strategy: ['rnd-half', 'rnd-load'] } as const;
export const ALL_BUT_OOD = { strategy: ['open', 'rnd-half', 'rnd-load', 'dslm'] } as const;
export const ALL_FIVE = { strategy: [...REDUNDANT.strategy, 'dslm'] } as const;
