import { execFileSync } from 'node:child_process';
import { Table } from '..';

const PRELUDE = `
import base64, io, json, sys
import pyarrow as pa

def _decode(item):
    if "$bytes" in item:
        return base64.b64decode(item["$bytes"])
    if "$table" in item:
        table = pa.ipc.open_stream(base64.b64decode(item["$table"])).read_all()
        table.validate(full=True)
        return table
    return item

def _encode(value):
    if isinstance(value, bytes):
        return {"$bytes": base64.b64encode(value).decode()}
    table = pa.table(value)
    sink = io.BytesIO()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return {"$table": base64.b64encode(sink.getvalue()).decode()}

given = json.load(sys.stdin, object_hook=_decode)
`;

/** Runs Python that reads `given` and sets `result`. Tables and bytes may be anywhere in either. */
export function python(code, given = null) {
  const base64 = (bytes) => Buffer.from(bytes).toString('base64');
  const input = JSON.stringify(given, (_, value) => {
    if (value instanceof Table) return { $table: base64(value.toIPC()) };
    return ArrayBuffer.isView(value) ? { $bytes: base64(value) } : value;
  });
  const script = `${PRELUDE}\n${code}\nprint()\njson.dump(result, sys.stdout, default=_encode)`;
  const output = execFileSync('.venv/bin/python', ['-c', script], { input, maxBuffer: 2 ** 30 });
  const bytes = (text) => new Uint8Array(Buffer.from(text, 'base64'));
  // DuckDB prints a progress bar before it when a query is slow.
  const last = output.subarray(output.lastIndexOf('\n') + 1);
  return JSON.parse(last.toString(), (_, value) => {
    if (value?.$table !== undefined) return Table.fromIPC(bytes(value.$table));
    return value?.$bytes === undefined ? value : bytes(value.$bytes);
  });
}

/** Python that makes `every_type`: three rows, the second missing, in each Arrow type. */
export const EVERY_TYPE = `
import datetime as dt
from decimal import Decimal
def of(kind, first, last):
    return pa.array([first, None, last], kind)
LONG = "longer than twelve bytes, é 😀"
every_type = pa.table({
    "int8": of(pa.int8(), -1, 127), "uint16": of(pa.uint16(), 1, 65535),
    "int64": of(pa.int64(), -5, 2**53 + 1), "uint64": of(pa.uint64(), 5, 2**64 - 1),
    "float16": of(pa.float16(), 1.5, -2), "float32": of(pa.float32(), 4.1, float("inf")),
    "float64": of(pa.float64(), 0.1, -1e300), "bool": of(pa.bool_(), True, False),
    "decimal32": of(pa.decimal32(4, 1), Decimal("1.5"), Decimal("-0.1")),
    "decimal128": of(pa.decimal128(20, 2), Decimal("-12.34"), Decimal("123456789012345678.01")),
    "decimal256": of(pa.decimal256(30, 0), Decimal(-7), Decimal(10**25)),
    "string": of(pa.string(), "", LONG), "large_string": of(pa.large_string(), "a", LONG),
    "string_view": of(pa.string_view(), "a", LONG), "binary": of(pa.binary(), b"\\0", b"ab"),
    "binary_view": of(pa.binary_view(), b"a", LONG.encode()), "fixed": of(pa.binary(3), b"abc", b"def"),
    "date32": of(pa.date32(), dt.date(1969, 12, 31), dt.date(2024, 2, 29)),
    "date64": of(pa.date64(), dt.date(1969, 12, 31), dt.date(2024, 2, 29)),
    "seconds": of(pa.timestamp("s"), -1, 1700000000),
    "zoned": of(pa.timestamp("ns", "Asia/Tokyo"), -1, 1700000000123456789),
    "time32": of(pa.time32("s"), 0, 3723), "time64": of(pa.time64("us"), 1, 3723500000),
    "duration": of(pa.duration("us"), -1500, 90061000000),
    "interval": of(pa.month_day_nano_interval(), (1, 2, 3000000), (0, 0, -1000000)),
    "ordered": pa.DictionaryArray.from_arrays(of(pa.int8(), 2, 0), ["low", "mid", "high"], ordered=True),
    "category": pa.array(["b", None, "a"]).dictionary_encode(),
    "list": of(pa.list_(pa.int64()), [1, None], []),
    "large_list": of(pa.large_list(pa.large_string()), [LONG], ["a", "b"]),
    "fixed_list": of(pa.list_(pa.float64(), 2), [1, 2], [3, 4]),
    "view_list": of(pa.list_(pa.string_view()), [LONG], ["a", LONG + "!"]),
    "struct": of(pa.struct({"a": pa.int32(), "__proto__": pa.string()}), {"a": 1}, {"__proto__": "x"}),
    "map": of(pa.map_(pa.string(), pa.int32()), [("k", 1)], []),
    "null": pa.nulls(3),
}, metadata={"origin": "test"})
`;
