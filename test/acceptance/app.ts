// The application that cases.json is sent to. Its Spring MVC twin gave the answers recorded there.
import convert from './convert.js'
import documents from './documents.js'
import format from './format.js'
import hooks from './hooks.js'
import json from './json.js'
import model from './model.js'
import sources from './sources.js'
import valid from './valid.js'

export const options = {
  locales: ['en-US', 'de-DE', 'fr-FR'],
  controllers: [convert, documents, format, hooks, json, model, sources, valid],
}
