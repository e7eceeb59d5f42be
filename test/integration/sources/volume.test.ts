import { tempFolder, writeFiles } from '../../support/folders.ts';
import { fileFeed, keepsThePromises } from './promises.ts';
import { useHBaseStore, useRedisStore } from './stores.ts';

keepsThePromises(
  async () => {
    const path = tempFolder();
    return {
      source: { files: { path, settleTime: '0s' } },
      ...fileFeed((name, content) => writeFiles(path, { [name]: content })),
    };
  },
  { Redis: useRedisStore(), HBase: useHBaseStore() },
);
