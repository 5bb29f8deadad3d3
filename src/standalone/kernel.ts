import type { JsonObject } from '../document';
import type { FileHost, Found } from '../operators/files/host';
import { accepted, PROTOCOL, type Answer, type Channel } from '../operators/python/transfer';

let count = 0;

/** To `graphcell/_server.py`. Each way a message is a line of JSON, then any bytes. */
export const channel: Channel = {
  isOpen: true,
  nextId: () => ++count,
  async request<Content>(
    type: string,
    fields: JsonObject = {},
    bytes = new Uint8Array(),
  ): Promise<Answer<Content>> {
    const line = `${JSON.stringify({ ...fields, protocol: PROTOCOL, type })}\n`;
    const response = await fetch('ask', { method: 'POST', body: new Blob([line, bytes]) });
    const reply = new Uint8Array(await response.arrayBuffer());
    const end = reply.indexOf(0x0a);
    const content = JSON.parse(new TextDecoder().decode(reply.subarray(0, end))) as JsonObject;
    return accepted({ content, bytes: reply.slice(end + 1) });
  },
};

export const files: FileHost = {
  version: async (path) =>
    (await channel.request<{ version?: string }>('file_version', { path })).content.version,
  find: async (path) =>
    (await channel.request<{ found?: Found }>('find_file', { path })).content.found,
  read: async (path) => (await channel.request('read_file', { path })).bytes ?? new Uint8Array(),
  write: async (path, bytes) => void (await channel.request('write_file', { path }, bytes)),
  list: async (path) =>
    (await channel.request<{ names: string[] }>('list_files', { path })).content.names,
};
