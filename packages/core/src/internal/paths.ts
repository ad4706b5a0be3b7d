/** Path patterns, for those who translate them to a router's syntax or a document's. */

export * from '../declaring/path-pattern.js'
