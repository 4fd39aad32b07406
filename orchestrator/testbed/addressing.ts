import { ipToNumber, macToNumber, numberToIp, numberToMac } from '../../protocols/addresses.js';
import { CONTROL_SUBNET } from '../scenario/hosts.js';

/** Of the control plane's subnet, which exists only inside the lab. */
export const PREFIX_LENGTH = CONTROL_SUBNET.prefixLength;
export const SWITCH_POOL = { first: '10.10.1.1', size: 4096 };

/** Nodes are numbered from 1. */
export const controllerIp = (number: number): string => numberToIp(ipToNumber(CONTROL_SUBNET.network) + number);
export const controllerMac = (number: number): string => numberToMac(macToNumber('02:c0:00:00:00:00') + number);
export const switchMac = (number: number): string => numberToMac(macToNumber('02:00:00:00:00:00') + number);
