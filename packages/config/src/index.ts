export { bindConfig, type ConfigOptions } from './bind-config.js'
export type { ConfigError, ConfigFault, Origin } from './config-error.js'
