import chromeLauncher from 'karma-chrome-launcher';
import firefoxLauncher from 'karma-firefox-launcher';
import jasmine from 'karma-jasmine';
import { chromeFlags, findChrome } from './scripts/lib/chrome.mjs';
import { webKitPlugin } from './scripts/lib/webkit.mjs';

/** No updates, telemetry or other traffic of the browser's own. */
const firefoxPrefs = {
  'app.normandy.enabled': false,
  'app.update.auto': false,
  'app.update.disabledForTesting': true,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.downloads.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.search.update': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  // Stops the services that have no switch. The specs are served from an IP address.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'toolkit.telemetry.enabled': false,
  'toolkit.telemetry.unified': false,
};

export default function configure(config) {
  const chrome = findChrome();
  if (chrome) process.env.CHROME_BIN = chrome;

  config.set({
    frameworks: ['short-stacks', 'jasmine'],
    plugins: [jasmine, chromeLauncher, firefoxLauncher, webKitPlugin],
    listenAddress: '127.0.0.1',
    hostname: '127.0.0.1',
    reporters: ['dots'],
    client: {
      // Shuffled, but the same way on each run, so that a failure can be repeated.
      jasmine: { seed: process.env.SPEC_SEED ?? '1' },
      modelSteps: Number(process.env.MODEL_STEPS ?? 0),
    },
    browsers: ['Chromium'],
    // Generous, because a loaded machine is slow to start a browser and to answer its pings.
    captureTimeout: 120_000,
    pingTimeout: 60_000,
    browserNoActivityTimeout: 120_000,
    customLaunchers: {
      Chromium: { base: 'ChromeHeadless', flags: chromeFlags },
      FirefoxHeadless: { base: 'Firefox', flags: ['-headless'], prefs: firefoxPrefs },
    },
  });
}
