export { bindConfig, type ConfigOptions } from './bind-config.js'
export { ConfigError, type ConfigFault, type Origin } from './config-error.js'
