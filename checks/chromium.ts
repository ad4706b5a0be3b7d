import { existsSync } from 'node:fs'
import path from 'node:path'
import { chromium } from 'playwright-core'

function findChromium() {
  const folders = (process.env.PATH ?? '').split(path.delimiter)
  const names = ['chromium', 'chromium-browser', 'google-chrome']
  const candidates = names.flatMap((name) => folders.map((folder) => path.join(folder, name)))
  const found = process.env.CHROMIUM_PATH ?? candidates.find(existsSync)
  if (!found) throw new Error('Chromium is not on PATH. Install it, or set CHROMIUM_PATH to its executable.')
  return found
}

/** A browser that lasts until the test ends. */
export async function launchChromium(t) {
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'],
  })
  t.teardown(() => browser.close())
  return browser
}
