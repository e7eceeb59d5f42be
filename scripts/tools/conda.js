import { join } from 'node:path';
import { cached, cacheRoot, onPath, run, withLock } from './cache.js';

/**
 * Installs conda-forge packages (`name=version`) into a prefix of their own, and returns it.
 * @param {string[]} packages
 * @param {string} need what to install by hand where this cannot be done
 * @returns {Promise<string>}
 */
export function condaPrefix(packages, need) {
  return cached(packages[0].replace('=', '-'), async (prefix) => {
    const micromamba = process.env.MAMBA_EXE || onPath('micromamba');
    if (!micromamba) {
      throw new Error(
        `Install ${need} and put it on PATH, or install micromamba (https://mamba.readthedocs.io), ` +
          `through which ${packages.join(' and ')} will be fetched.`,
      );
    }
    const args = ['create', '--yes', '--quiet', '--prefix', prefix, '--override-channels', '--channel', 'conda-forge'];
    const env = { MAMBA_ROOT_PREFIX: join(cacheRoot, 'micromamba') };
    try {
      await withLock('micromamba', () => run(micromamba, [...args, ...packages], { env }));
    } catch (error) {
      throw new Error(`Install ${need} and put it on PATH: ${error.message}`, { cause: error });
    }
  });
}

/**
 * The path of a program: the one on PATH if it is new enough, otherwise that of the pinned conda-forge package.
 * @param {string} program
 * @param {string} pin
 * @param {{ args: string[], atLeast: string, banner?: RegExp }} version
 * @returns {Promise<string>}
 */
export async function condaProgram(program, pin, version) {
  const need = `${program} ${version.atLeast} or later`;
  return onPath(program, version) ?? join(await condaPrefix([pin], need), 'bin', program);
}

export const NODE = { pin: 'nodejs=24.16.0', version: { args: ['--version'], atLeast: '24.3' } };
