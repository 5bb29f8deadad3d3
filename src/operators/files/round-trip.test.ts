import { afterAll, test } from '@jest/globals';
import { python } from '../../table/testing/python';
import { startKernel } from '../python/testing/kernel';
import { runNode } from '../testing/run-node';
import { expectSameTable } from './testing/compare';
import { temporaryFolder } from './testing/folder';

const files = await temporaryFolder();
const kernel = startKernel();
afterAll(() => Promise.all([kernel.stop(), files.remove()]));

const written = python(
  `import os, runpy
writers = runpy.run_path("src/operators/files/testing/writers.py")
os.chdir(given)
result = writers["write_all"]()`,
  files.root,
);

test.each(Object.keys(written))("%s is read as its writer's library reads it", async (name) => {
  const [url, part = ''] = name.split('#');
  const { data } = await runNode(
    'FileOp',
    { url, part },
    { hosts: { files, kernel: kernel.host } },
  );
  expectSameTable(data, written[name]);
});
