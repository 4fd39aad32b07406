import type { Extension, LearnedPart } from './extensions.js';
import type { Subfield } from './subfields.js';
import { NICIRA_VENDOR, WHOLE_FRAME, type Writer } from './wire.js';

const EXPERIMENTER = 0xffff;
const SUBTYPES = { move: 6, load: 7, resubmit: 14, output: 15, learn: 16, controller: 20 } as const;
const SAME = { port: 0xfff8, table: 0xff } as const;
const REASON_ACTION = 1;
const USES = { match: 0, load: 1, output: 2 } as const;
const FROM_CONSTANT = 1 << 13;

const bitRange = ({ offset, bits }: Subfield) => (offset << 6) | (bits - 1);
const bytesOf = (value: bigint, count: number) => Buffer.from(value.toString(16).padStart(2 * count, '0'), 'hex');

function writePart(writer: Writer, { use, from, to }: LearnedPart): void {
  const isConstant = typeof from === 'bigint';
  const bits = (isConstant ? to?.bits : from.bits) ?? 0;
  writer.u16((isConstant ? FROM_CONSTANT : 0) | (USES[use] << 11) | bits);
  if (isConstant) writer.raw(bytesOf(from, 2 * Math.ceil(bits / 16)));
  else writer.u32(from.field.header).u16(from.offset);
  if (to) writer.u32(to.field.header).u16(to.offset);
}

/** In the very bytes that Open vSwitch gives back, so that a planned action can be compared with one that it holds. */
export function writeExtension(writer: Writer, extension: Extension): void {
  const start = writer.length;
  writer.u16(EXPERIMENTER).u16(0).u32(NICIRA_VENDOR).u16(SUBTYPES[extension.name]);
  switch (extension.name) {
    case 'controller':
      writer
        .u16(extension.maxLength ?? WHOLE_FRAME)
        .u16(extension.id)
        .u8(REASON_ACTION);
      break;
    case 'resubmit':
      writer.u16(extension.port ?? SAME.port).u8(extension.table ?? SAME.table);
      break;
    case 'load':
      writer.u16(bitRange(extension.to)).u32(extension.to.field.header).raw(bytesOf(extension.value, 8));
      break;
    case 'move': {
      const { from, to } = extension;
      writer.u16(from.bits).u16(from.offset).u16(to.offset).u32(from.field.header).u32(to.field.header);
      break;
    }
    case 'output':
      writer.u16(bitRange(extension.from)).u32(extension.from.field.header).u16(WHOLE_FRAME);
      break;
    case 'learn': {
      const { table, priority, cookie, idle_timeout, hard_timeout } = extension.settings;
      writer.u16(idle_timeout).u16(hard_timeout).u16(priority).u64(cookie).u16(0).u8(table).zeros(5);
      for (const part of extension.parts) writePart(writer, part);
    }
  }
  writer.padTo8().setLength(start + 2, start);
}
