import { ipToNumber, macToNumber, numberToIp, numberToMac } from '../../protocols/addresses.js';

/** The control plane's subnet. It exists only inside the lab. */
export const PREFIX_LENGTH = 16;
export const SWITCH_POOL = { first: '10.10.1.1', size: 4096 };

/** Nodes are numbered from 1. */
export const controllerIp = (number: number): string => numberToIp(ipToNumber('10.10.0.0') + number);
export const controllerMac = (number: number): string => numberToMac(macToNumber('02:c0:00:00:00:00') + number);
export const switchMac = (number: number): string => numberToMac(macToNumber('02:00:00:00:00:00') + number);
