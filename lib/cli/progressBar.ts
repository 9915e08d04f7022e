import { Presets, SingleBar } from 'cli-progress';

const STEPS = 1000;

export interface ProgressBar {
  readonly update: (progress: { readonly fraction: number }) => void;
  readonly stop: () => void;
}

/**
 * A bar on standard error, which draws nothing unless that is a terminal.
 *
 * @param caption - May name fields of the progress, as `{runs}`.
 */
export function progressBar(caption: string): ProgressBar {
  const format = `{bar} {percentage}%  ${caption}  {duration_formatted}`;
  // The terminal's cursor and wrapping stay as they are, so that a killed process leaves nothing to restore.
  const bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, barsize: 30 }, Presets.shades_classic);
  let started = false;
  return {
    update: (progress) => {
      if (started) bar.update(progress.fraction * STEPS, progress);
      else bar.start(STEPS, progress.fraction * STEPS, progress);
      started = true;
    },
    stop: () => bar.stop(),
  };
}
