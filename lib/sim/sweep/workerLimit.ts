import { availableParallelism } from 'node:os';

/** The most threads that a sweep may be given. */
export const MAX_WORKERS = Math.max(256, availableParallelism());
