import { mayTry } from '../adminApi';

const PAUSE_MS = 250;

/**
 * Returns a function to call with each edit. When typing pauses it asks the runtime. `show` gets the answer to the
 * latest question, and `undefined` until there is one.
 */
export function askAsTyped<Question, Answer>(
  ask: (question: Question) => Promise<Answer>,
  show: (answer: Answer | undefined) => void,
): (question: Question) => void {
  let latest: string | undefined;
  let timer: number | undefined;

  return (question) => {
    const key = JSON.stringify(question);
    if (key === latest || !mayTry()) return;
    latest = key;
    show(undefined);
    window.clearTimeout(timer);
    timer = window.setTimeout(() => {
      ask(question).then(
        (answer) => key === latest && show(answer),
        () => undefined,
      );
    }, PAUSE_MS);
  };
}
