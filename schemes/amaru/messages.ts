// Amaru's two messages are broadcast datagrams of plain words, so that a capture shows them as they are.
import { isLabel, type Label } from './labels.js';

export const EVERYONE = '255.255.255.255';
export const OFFER_PORT = 12_346;
export const REPORT_PORT = 12_347;

export interface Offer {
  readonly controllerIp: string;
  /** All that the neighbour may take now. */
  readonly labels: readonly Label[];
  /** Paths that have just broken, and with them all labels that begin so. */
  readonly withdrawn: readonly Label[];
}

/** Tells the controller which label a switch uses. `count` orders one switch's reports. */
export interface Report {
  readonly mac: string;
  readonly count: number;
  readonly label: Label;
}

export const encodeOffer = ({ controllerIp, labels, withdrawn }: Offer) =>
  Buffer.from([controllerIp, ...labels, ...withdrawn.map((path) => `-${path}`)].join(' '));
export const encodeReport = ({ mac, count, label }: Report) => Buffer.from(`${mac} ${count} ${label}`);

export function decodeOffer(payload: Buffer): Offer | undefined {
  const [controllerIp = '', ...words] = payload.toString().split(' ');
  const labels = words.filter((word) => !word.startsWith('-'));
  const withdrawn = words.flatMap((word) => (word.startsWith('-') ? word.slice(1) : []));
  return /^\d+(\.\d+){3}$/.test(controllerIp) && [...labels, ...withdrawn].every(isLabel)
    ? { controllerIp, labels, withdrawn }
    : undefined;
}

export function decodeReport(payload: Buffer): Report | undefined {
  const [, mac, count, label = ''] = /^((?:[\da-f]{2}:){5}[\da-f]{2}) (\d+) (.*)$/.exec(payload.toString()) ?? [];
  return mac && isLabel(label) ? { mac, count: Number(count), label } : undefined;
}
