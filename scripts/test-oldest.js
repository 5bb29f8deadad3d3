// `npm run test:oldest`: the tests that use Python's libraries, on the oldest that are supported.
import { program, withLayers } from './environment.js';
import { main, run } from './run.js';
import { installPythonPackages } from './setup.js';

main(async () => {
  await installPythonPackages('oldest');
  const env = withLayers({}, 'oldest');
  await run(program('python'), ['-m', 'pytest', '--quiet'], { env });
  // Spark and Ibis have oldest versions of their own.
  const plans = [
    'src/operators/python',
    'src/printers/differential',
    '--runInBand',
    '-t',
    '^(?!Spark|Ibis)',
  ];
  await run('npm', ['run', '--silent', 'test:unit', '--', ...plans], { env });
});
