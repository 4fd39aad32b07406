import { ipToNumber, numberToIp } from '../index.js';

/** The fewest prefixes that hold these addresses and no other. A pool is given out in order, so they are few. */
export function addressBlocks(ips: readonly string[]): string[] {
  const blocks: { first: number; bits: number }[] = [];
  for (const first of [...new Set(ips.map(ipToNumber))].sort((one, other) => one - other)) {
    let block = { first, bits: 0 };
    for (let last = blocks.at(-1); last?.bits === block.bits; last = blocks.at(-1)) {
      const size = 2 ** block.bits;
      if (last.first % (2 * size) !== 0 || last.first + size !== block.first) break;
      blocks.pop();
      block = { first: last.first, bits: block.bits + 1 };
    }
    blocks.push(block);
  }
  return blocks.map(({ first, bits }) => numberToIp(first) + (bits > 0 ? `/${32 - bits}` : ''));
}
