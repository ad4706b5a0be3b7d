// Loaded on first need. A bundler can follow require() only when it is written out in a CommonJS file.
exports.loadDisposition = () => require('content-disposition')
exports.loadRangeParser = () => require('range-parser')
