import chromeLauncher from 'karma-chrome-launcher';
import jasmine from 'karma-jasmine';

const sandboxFlags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

export default function configure(config) {
  config.set({
    frameworks: ['jasmine'],
    plugins: [jasmine, chromeLauncher],
    listenAddress: '127.0.0.1',
    hostname: '127.0.0.1',
    reporters: ['dots'],
    browsers: ['Chromium'],
    browserNoActivityTimeout: 120_000,
    customLaunchers: {
      Chromium: {
        base: 'ChromeHeadless',
        flags: [
          '--disable-quic',
          '--disable-background-networking',
          '--disable-component-update',
          '--disable-sync',
          ...sandboxFlags,
        ],
      },
    },
  });
}
