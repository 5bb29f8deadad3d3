import { z } from 'zod';
import {
  ColumnField,
  EnumField,
  JsonField,
  Operator,
  StringField,
  TableField,
  type ExtractProps,
  type RunContext,
} from '../../engine';
import { Column, freeName, Table } from '../../table';
import { isPublic, POLICY, PUBLIC_ENDPOINT, search, type Match, type Service } from './nominatim';

/** The public service is not meant for bulk work. */
const MAX_PUBLIC_ADDRESSES = 200;
const MAX_ADDRESSES = 20_000;
const MAX_ADDRESS_LENGTH = 500;
const ALTERNATIVES = 5;

const match = z.object({ lng: z.number(), lat: z.number(), name: z.string() });
const ANSWERS = z.object({
  credit: z.string().optional(),
  found: z.array(z.tuple([z.string(), z.array(match)])),
});

const tidy = (address: unknown): string =>
  String(address ?? '')
    .trim()
    .replace(/\s+/g, ' ');

const SERVICES = ['not chosen', 'my own', 'public Nominatim', 'as in Settings'] as const;

/** The public service's policy forbids tools like this one to use it as their default. */
function chooseService(choice: (typeof SERVICES)[number], context: RunContext): Service {
  const inSettings = context.setting('geocoderEndpoint', PUBLIC_ENDPOINT);
  const service = {
    endpoint: choice === 'public Nominatim' ? PUBLIC_ENDPOINT : inSettings,
    intervalSeconds: context.setting('geocoderInterval', 1),
    email: context.setting('geocoderEmail', ''),
  };
  const own = 'name a service of your own in Settings, under Graph Cell: Web Services';
  if (choice === 'not chosen')
    throw new Error(
      `Choose a "service" to send the addresses to. For "my own", ${own}. "public Nominatim" is only for use that its policy allows: ${POLICY}`,
    );
  if (!isPublic(service)) return service;
  if (choice === 'my own') throw new Error(`Settings name the public Nominatim. First ${own}.`);
  if (choice === 'public Nominatim') context.note(`Its usage policy applies: ${POLICY}`);
  else
    context.warn(
      `This uses OpenStreetMap's public Nominatim, which is not meant as a general geocoder. Read ${POLICY} and choose a "service".`,
    );
  return service;
}

export class GeocoderOp extends Operator<GeocoderOp> {
  static displayName = 'Geocoder';
  static description =
    'Find the longitude and latitude of an address, or of a column of them. Addresses are sent to a Nominatim service.';
  static category = 'Source';
  static keywords = ['address', 'place', 'nominatim', 'locate'];

  /** Answers that are not saved yet, so that a run that is cancelled or fails asks for none twice. */
  private readonly unsaved = new Map<string, Match[]>();
  private unsavedCredit?: string;

  createInputs() {
    return {
      query: new StringField('', {
        placeholder: 'An address',
        description: 'One address or place name.',
      }),
      data: new TableField({ description: 'A table of addresses.' }),
      columnName: new ColumnField('', { description: 'Its column of addresses.' }),
      service: new EnumField('as in Settings', {
        values: SERVICES,
        primary: true,
        description: `Who gets the addresses. \`my own\` is the endpoint in Settings. Before you choose \`public Nominatim\`, read ${POLICY}`,
      }),
      answers: new JsonField(
        ANSWERS,
        { found: [] },
        {
          primary: false,
          description:
            'What the service has answered. It is saved with the graph, so nothing is asked twice. Reset it to ask again.',
        },
      ),
    };
  }

  createOutputs() {
    return {
      data: new TableField({
        description:
          'The table with `lng`, `lat` and `matched_address`; with no table, the one match.',
      }),
      location: new JsonField(z.object({ lng: z.number(), lat: z.number() }).nullable(), null, {
        kind: 'point2',
        description: 'The best match for `query`.',
      }),
      results: new TableField({ description: 'Up to five matches for `query`.' }),
    };
  }

  async execute(
    { query, data, columnName, service: choice, answers }: ExtractProps<typeof this.inputs>,
    context: RunContext,
  ) {
    const service = chooseService(choice, context);
    const hasTable = data.columns.length > 0;
    if (hasTable && !columnName)
      throw new Error('Choose the column of addresses for "columnName".');
    if (!hasTable && !tidy(query))
      throw new Error('Type an address in "query", or connect a table of them.');
    const addresses = hasTable ? data.column(columnName).values().map(tidy) : [];
    const wanted = new Set([tidy(query), ...addresses].filter(Boolean));
    const known = new Map(answers.found);
    const isNew = [...wanted].some((address) => !known.has(address));
    for (const [address, matches] of this.unsaved)
      if (!known.has(address)) known.set(address, matches);
    await this.ask(
      service,
      [...wanted].filter((address) => !known.has(address)),
      tidy(query),
      known,
      context,
    );

    const credit = this.unsavedCredit ?? answers.credit;
    if (isNew && context.save('answers', { ...(credit && { credit }), found: [...known] }))
      this.unsaved.clear();
    if (credit) context.note(credit);
    const lost = [...wanted].filter((address) => known.get(address)?.length === 0);
    if (lost.length > 0)
      context.warn(
        `No match for ${lost.length === 1 ? '' : `${lost.length} addresses, such as `}"${lost[0]}".`,
      );

    const matches = known.get(tidy(query)) ?? [];
    const rows = hasTable
      ? addresses.map((address) => known.get(address)?.[0])
      : matches.slice(0, 1);
    return {
      data: withMatches(hasTable ? data : new Table([], { numRows: rows.length }), rows),
      location: matches[0] ? { lng: matches[0].lng, lat: matches[0].lat } : null,
      results: withMatches(new Table([], { numRows: matches.length }), matches),
    };
  }

  private async ask(
    service: Service,
    addresses: string[],
    query: string,
    known: Map<string, Match[]>,
    context: RunContext,
  ): Promise<void> {
    const most = isPublic(service) ? MAX_PUBLIC_ADDRESSES : MAX_ADDRESSES;
    if (addresses.length > most) {
      const advice = isPublic(service)
        ? 'Filter the table, or name a service of your own in Settings.'
        : 'Filter the table.';
      throw new Error(
        `${addresses.length} new addresses are more than the ${most} that one run may ask for. ${advice}`,
      );
    }
    if (addresses.some(({ length }) => length > MAX_ADDRESS_LENGTH)) {
      throw new Error(
        `An address has more than ${MAX_ADDRESS_LENGTH} characters. Check that this is the right column.`,
      );
    }
    for (const [index, address] of addresses.entries()) {
      context.progress(index / addresses.length, `Address ${index + 1} of ${addresses.length}`);
      const { matches, credit } = await search(
        service,
        address,
        address === query ? ALTERNATIVES : 1,
        context.signal,
      );
      known.set(address, matches);
      this.unsaved.set(address, matches);
      this.unsavedCredit ??= credit;
    }
  }
}

function withMatches(table: Table, matches: readonly (Match | undefined)[]): Table {
  const columns = { lng: 'lng', lat: 'lat', matched_address: 'name' } as const;
  return Object.entries(columns).reduce((built, [name, key]) => {
    const values = matches.map((found) => found?.[key]);
    return built.withColumn(Column.fromValues(freeName(name, new Set(built.columnNames)), values));
  }, table);
}
