// A fresh install of tap has its default plugins. `tap run` would rebuild it with those of .taprc, but too late to
// keep the slow loaders out of that run.
import { execSync } from 'node:child_process'
import '@tapjs/core' // must come first, as the two import each other
import { importLoaders } from '@tapjs/test'

if (importLoaders.length > 0) execSync('npx --no tap build', { stdio: ['ignore', 'ignore', 'inherit'] })
