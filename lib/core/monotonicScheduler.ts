import { asyncScheduler, type SchedulerLike } from 'rxjs';

/**
 * Real time for real peers. Unlike that of `asyncScheduler`, its clock resolves fractions of a millisecond and does
 * not jump when the system's time is set.
 */
export const monotonicScheduler: SchedulerLike = {
  // eslint-disable-next-line no-restricted-globals -- the one place where real time enters
  now: () => performance.now(),
  schedule: asyncScheduler.schedule.bind(asyncScheduler),
};
