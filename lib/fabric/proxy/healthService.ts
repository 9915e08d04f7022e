import { type handleServerStreamingCall, type handleUnaryCall, type Server, status } from '@grpc/grpc-js';
import { defaultIfEmpty, distinctUntilChanged, map, type Observable, take } from 'rxjs';
import { unchanged } from '../wire/bytes';
import { requestFields } from '../wire/fields';
import { StatusError } from '../wire/statusError';

interface Request {
  readonly service: string;
}

/** The empty name stands for the whole server. */
const SERVICES = ['', 'gateway.Gateway', 'protos.Deliver'];
const SERVICE_FIELD = 1;
/** A `HealthCheckResponse` is one field, its status. */
const [SERVING, NOT_SERVING, SERVICE_UNKNOWN] = [1, 2, 3].map((value) => Buffer.of(0x08, value)) as [
  Buffer,
  Buffer,
  Buffer,
];

/** Adds gRPC's standard health service. `isReady$` must emit at once, and ends the watches when it completes. */
export function addHealthService(server: Server, isReady$: Observable<boolean>): void {
  const statusOf = ({ service }: Request): Observable<Buffer> =>
    isReady$.pipe(
      map((isReady) => (SERVICES.includes(service) ? (isReady ? SERVING : NOT_SERVING) : SERVICE_UNKNOWN)),
      distinctUntilChanged(),
    );
  const check: handleUnaryCall<Request, Buffer> = ({ request }, respond) =>
    statusOf(request)
      .pipe(take(1), defaultIfEmpty(NOT_SERVING))
      .subscribe((answer) =>
        respond(answer === SERVICE_UNKNOWN ? new StatusError(status.NOT_FOUND, 'unknown service') : null, answer),
      );
  const watch: handleServerStreamingCall<Request, Buffer> = (call) => {
    const watching = statusOf(call.request).subscribe({
      next: (answer) => call.write(answer),
      complete: () => call.end(),
    });
    call.once('cancelled', () => watching.unsubscribe());
  };
  // In an object, since gRPC takes an empty name for a missing request.
  const read = (bytes: Buffer): Request => ({
    service: requestFields(bytes).text(SERVICE_FIELD),
  });
  server.register('/grpc.health.v1.Health/Check', check, unchanged, read, 'unary');
  server.register('/grpc.health.v1.Health/Watch', watch, unchanged, read, 'serverStream');
}
