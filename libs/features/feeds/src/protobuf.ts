import { PbfWriter } from 'pbf';

/** A message's fields, each with its number in gtfs-realtime.proto. */
export type Message = readonly (readonly [field: number, value: string | number | Message | undefined])[];

export function encode(message: Message): Buffer {
  const writer = new PbfWriter();
  write(message, writer);
  return Buffer.from(writer.finish());
}

function write(message: Message, writer: PbfWriter): void {
  for (const [field, value] of message) {
    if (typeof value === 'string') writer.writeStringField(field, value);
    else if (typeof value === 'number') writer.writeVarintField(field, value);
    else if (value) writer.writeMessage(field, write, value);
  }
}
