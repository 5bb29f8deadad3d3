const MAX_TRIES = 4;
const MAX_PAUSE_SECONDS = 60;

export interface Question {
  /** Whose endpoint it is, as in "check the geocoder's endpoint in Settings". */
  readonly owner: string;
  /** What is asked, to follow "answered 500" in an error. */
  readonly about?: string;
  /** The least time between two requests to one service. */
  readonly intervalSeconds: number;
  readonly timeoutSeconds: number;
  /** The least pause after it has said that it is asked too often. */
  readonly restSeconds?: number;
  /** Sent by POST. */
  readonly body?: URLSearchParams;
  /** Statuses beside 200 whose answer says what is wrong. */
  readonly explained?: readonly number[];
}

/** When each service may next be asked. A policy counts the whole page, so all graphs share this. */
const nextTurn = new Map<string, number>();

function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal.reason);
    };
    const timer = setTimeout(() => {
      signal.removeEventListener('abort', abort);
      resolve();
    }, milliseconds);
    signal.addEventListener('abort', abort, { once: true });
  });
}

async function takeTurn(
  origin: string,
  intervalSeconds: number,
  signal: AbortSignal,
): Promise<void> {
  const wait = (): number => (nextTurn.get(origin) ?? 0) - performance.now();
  while (wait() > 0) await pause(wait(), signal);
  nextTurn.set(origin, performance.now() + intervalSeconds * 1000);
}

export function endpointUrl(endpoint: string, owner: string): URL {
  if (/^https?:\/\//.test(endpoint) && URL.canParse(endpoint)) return new URL(endpoint);
  throw new Error(
    `The ${owner}'s endpoint must be a web address, not "${endpoint}". Change it in Settings.`,
  );
}

export const misfit = ({ host }: URL, api: string, owner: string): Error =>
  new Error(`${host} did not answer as ${api} does. Check the ${owner}'s endpoint in Settings.`);

/** Asks a web service in its turn, and again after a pause while it is busy. */
export async function ask(url: URL, question: Question, signal: AbortSignal): Promise<Response> {
  const {
    owner,
    about = '',
    intervalSeconds: interval,
    timeoutSeconds,
    restSeconds = 0,
    body,
    explained,
  } = question;
  for (let tries = 1; ; tries++) {
    await takeTurn(url.origin, interval, signal);
    const response = await fetch(url, {
      ...(body && { method: 'POST', body }),
      // The public services ask for a Referer, whatever the page's own policy is.
      referrerPolicy: 'strict-origin',
      signal: AbortSignal.any([signal, AbortSignal.timeout(timeoutSeconds * 1000)]),
    }).catch((cause: unknown) => {
      signal.throwIfAborted();
      throw new Error(
        `${url.host} could not be reached. Check the network, or the ${owner}'s endpoint in Settings.`,
        { cause },
      );
    });
    if (response.ok || explained?.includes(response.status)) return response;
    const asked = response.headers.get('Retry-After');
    const seconds =
      asked === null
        ? Math.max(interval, 0.1) * 2 ** tries
        : /^\d+$/.test(asked)
          ? Number(asked)
          : (Date.parse(asked) - Date.now()) / 1000;
    const isPassing = response.status === 429 || response.status >= 500;
    const rest = [406, 429].includes(response.status) ? restSeconds : 0;
    const wait = Math.max(
      interval,
      rest,
      isPassing ? Math.min(seconds || 0, MAX_PAUSE_SECONDS) : 0,
    );
    nextTurn.set(
      url.origin,
      Math.max(nextTurn.get(url.origin) ?? 0, performance.now() + wait * 1000),
    );
    if (!isPassing || tries === MAX_TRIES || seconds > MAX_PAUSE_SECONDS) {
      const advice =
        response.status === 429
          ? 'It is being asked too often: wait, then run again.'
          : `Run again later, or check the ${owner}'s endpoint in Settings.`;
      throw new Error(`${url.host} answered ${response.status}${about}. ${advice}`);
    }
  }
}
