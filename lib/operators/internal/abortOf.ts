import { fromEvent, type Observable, share } from 'rxjs';

const aborts = new WeakMap<AbortSignal, Observable<unknown>>();

/** Emits when `signal` aborts. All who wait for it share one listener, since Node warns of a leak past ten. */
export function abortOf(signal: AbortSignal): Observable<unknown> {
  let abort$ = aborts.get(signal);
  if (!abort$) {
    abort$ = fromEvent(signal, 'abort').pipe(share());
    aborts.set(signal, abort$);
  }
  return abort$;
}
