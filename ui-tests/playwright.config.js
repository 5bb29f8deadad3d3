import { defineConfig } from '@playwright/test';
import { findChromium } from '../scripts/environment.js';
import { port, serverOn } from './support/server.js';

const baseURL = `http://127.0.0.1:${port}`;

export default defineConfig({
  testMatch: process.env.GRAPHCELL_TESTS ?? '*.spec.js',
  outputDir: 'results',
  reporter: 'list',
  forbidOnly: Boolean(process.env.CI),
  workers: 1,
  // Under `npm test` the machine is busy. A test that needs its second try is reported as flaky.
  retries: process.env.GRAPHCELL_ENVIRONMENT ? 1 : 0,
  timeout: 240_000,
  expect: { timeout: Number(process.env.GRAPHCELL_PATIENCE ?? 30) * 1000 },
  use: {
    baseURL,
    viewport: { width: 1280, height: 1000 },
    actionTimeout: Number(process.env.GRAPHCELL_PATIENCE ?? 30) * 1000,
    screenshot: 'only-on-failure',
    launchOptions: {
      executablePath: findChromium(),
      args: [
        '--use-angle=swiftshader',
        '--enable-unsafe-swiftshader',
        // The page itself is drawn far more quickly without a software GPU.
        '--disable-gpu-compositing',
        // Every test runs with no outside network.
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
      ],
    },
  },
  webServer: {
    ...serverOn(port),
    url: `${baseURL}/api/status`,
    timeout: 180_000,
    gracefulShutdown: { signal: 'SIGTERM', timeout: 15_000 },
  },
});
