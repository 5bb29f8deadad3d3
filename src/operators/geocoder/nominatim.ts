import { z } from 'zod';
import { ask, endpointUrl, misfit } from '../services/ask';

export const PUBLIC_ENDPOINT = 'https://nominatim.openstreetmap.org';
export const POLICY = 'https://operations.osmfoundation.org/policies/nominatim/';

/** The public service allows one request a second, and asks that bulk users cache and go slowly. */
const PUBLIC_INTERVAL_SECONDS = 1;
const TIMEOUT_SECONDS = 30;

export type Match = { lng: number; lat: number; name: string };

export interface Service {
  readonly endpoint: string;
  readonly intervalSeconds: number;
  /** Lets the service reach a heavy user instead of blocking them. */
  readonly email: string;
}

const degrees = z.coerce.number();
const REPLY = z.array(
  z.object({
    lon: degrees,
    lat: degrees,
    display_name: z.string().default(''),
    licence: z.string().optional(),
  }),
);

export function isPublic({ endpoint }: Pick<Service, 'endpoint'>): boolean {
  return URL.canParse(endpoint) && new URL(endpoint).hostname === new URL(PUBLIC_ENDPOINT).hostname;
}

function searchUrl({ endpoint, email }: Service, address: string, limit: number): URL {
  const url = endpointUrl(endpoint, 'geocoder');
  url.pathname = `${url.pathname.replace(/\/(search(\.php)?)?\/?$/, '')}/search`;
  for (const [name, value] of Object.entries({
    q: address,
    format: 'jsonv2',
    limit: String(limit),
    email,
  })) {
    if (value) url.searchParams.set(name, value);
  }
  return url;
}

/** The best matches for an address; none if the service knows of none. */
export async function search(
  service: Service,
  address: string,
  limit: number,
  signal: AbortSignal,
): Promise<{ matches: Match[]; credit?: string }> {
  const url = searchUrl(service, address, limit);
  const interval = isPublic(service)
    ? Math.max(service.intervalSeconds, PUBLIC_INTERVAL_SECONDS)
    : service.intervalSeconds;
  const question = {
    owner: 'geocoder',
    about: ` for "${address}"`,
    timeoutSeconds: TIMEOUT_SECONDS,
  };
  const response = await ask(url, { ...question, intervalSeconds: interval }, signal);
  const reply = REPLY.safeParse(await response.json().catch(() => undefined));
  if (!reply.success) throw misfit(url, 'Nominatim', 'geocoder');
  return {
    matches: reply.data.map(({ lon, lat, display_name }) => ({
      lng: lon,
      lat,
      name: display_name,
    })),
    credit: reply.data[0]?.licence,
  };
}
