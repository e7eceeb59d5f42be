import { debianProgram } from './apt.ts';

/** Argo CD runs its health checks in Lua 5.1. */
export const lua = () => debianProgram('lua5.1', ['lua5.1']);

export const nft = () => debianProgram('nft', ['nftables']);

export const promtool = () => debianProgram('promtool', ['prometheus']);
